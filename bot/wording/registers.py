"""The words in which a register is previewed, the same in chat and at the command line."""

from collections.abc import Iterator

from bot.i18n import Translator
from bot.readers.faults import excerpt
from bot.readers.registers.overview import Changes, Reachable
from bot.readers.registers.registers import RegisterFile
from bot.readers.tables.table import Reading
from rules.register import Holder
from rules.threshold import percent

Section = tuple[str, list[str]]  # a heading and its lines


def amount(t: Translator, read: RegisterFile, votes: int) -> str:
    return t.figure(votes, "votes" if read.unit == "shares" else "bonds")


def summary_lines(t: Translator, read: RegisterFile) -> list[str]:
    total = amount(t, read, read.total)
    lines = [t("preview.summary", accounts=read.accounts, holders=read.holders, total=total)]
    if read.per_head:
        return [*lines, t("preview.per-head")]
    multiple = read.measure.multiple
    unit = t(f"intake.unit.{read.unit}")
    lines.append(t("preview.unit-multiple" if multiple > 1 else "preview.unit", unit=unit, multiple=multiple))
    return [*lines, t("preview.unpooled", votes=read.unpooled)] if read.unpooled else lines


def sections(
    t: Translator,
    read: RegisterFile,
    largest: list[Holder],
    reachable: dict[str, Reachable],
    changes: Changes | None = None,
) -> Iterator[Section]:
    for reading in read.readings:
        key = "preview.file-and-sheet" if reading.sheet else "preview.file"
        yield t(key, file=reading.file, sheet=reading.sheet), list(_reading_lines(t, reading))
    holders = [_holder_line(t, read, each) for each in largest]
    yield t("preview.members" if read.per_head else "preview.largest"), holders
    yield t("preview.reach"), list(_reach_lines(t, read, reachable))
    if changes:
        yield t("preview.against", file=changes.file), list(_change_lines(t, read, changes))


def _reading_lines(t: Translator, reading: Reading) -> Iterator[str]:
    used = [
        t("preview.column-as", meaning=t(f"preview.column.{key}"), heading=excerpt(heading))
        for key, heading in reading.used.items()
    ]
    yield t("preview.used", columns=used)
    if reading.unused:
        yield t("preview.unused", columns=[excerpt(each) for each in reading.unused])
    reasons = [t(f"preview.skipped.{why}", count=rows) for why, rows in reading.skipped.items()]
    skipped = reading.rows - reading.kept
    yield t("preview.rows", rows=reading.rows, kept=reading.kept, skipped=skipped, reasons=reasons)


def _holder_line(t: Translator, read: RegisterFile, holder: Holder) -> str:
    if read.per_head:
        return excerpt(holder.name)
    return t(
        "preview.holder",
        name=excerpt(holder.name),
        accounts=holder.accounts,
        holding=amount(t, read, holder.holding),
        percent=percent(holder.holding, read.total),
    )


def _reach_lines(t: Translator, read: RegisterFile, reachable: dict[str, Reachable]) -> Iterator[str]:
    if reachable["none"].holders == read.holders:
        yield t("preview.reach.nobody")
        return
    for way, each in reachable.items():
        if each.holders or way != "none":
            yield t(f"preview.reach.{way}", holders=each.holders, percent=percent(each.votes, read.total))


def _change_lines(t: Translator, read: RegisterFile, changes: Changes) -> Iterator[str]:
    if not (changes.joined or changes.left or changes.changed):
        yield t("preview.unchanged")
        return
    yield t("preview.changes", joined=changes.joined, left=changes.left, changed=changes.changed)
    yield t("preview.total-moves", before=changes.total_before, after=amount(t, read, read.total))
    for each in changes.largest:
        yield t(
            "preview.move",
            name=excerpt(each.name),
            account=each.account,
            before=each.before,
            after=each.after,
        )
