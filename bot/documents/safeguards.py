"""The lawyer's report on who could have cast a holder's vote, and the lists behind it."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from datetime import datetime
from itertools import islice

from bot.documents.layout.blocks import MOST_LISTED, Block, Cell, Column, Document, Heading, Paragraph, Table
from bot.documents.layout.csv_text import as_csv
from bot.documents.registry import File, word_file
from bot.documents.spool import Chunks
from bot.i18n import CHINESE, Translator
from bot.store.engine.schema import batches
from bot.usecases.safeguards.link_history import LinkHistory
from bot.usecases.safeguards.report import Report
from bot.wording import safeguards as wording
from bot.wording.blocks import Blocks
from rules.basics import beijing_day, in_beijing


def report_file(t: Translator, report: Report) -> File:
    t = t.about(report.meeting.rulebook)
    title = [t.figure(report.meeting.details.title), t("doc.kind.safeguards")]
    document = Document([], title, list(_blocks(t, report)), landscape=True)
    return word_file(t, report.meeting, "safeguards", document, report.made_at)


def _blocks(t: Translator, report: Report) -> Iterator[Block]:
    yield Heading(t("safeguard.section.summary"))
    for each in wording.add_summary(Blocks(), t, report).blocks:
        yield Paragraph(each.text, "strong" if each.style == "warning" else "body")
    yield Paragraph(t("safeguard.limits"), "note")
    listed = report.listed
    ballots = (
        (
            *(
                str(each.number),
                each.holder.name,
                each.holder.account,
                each.entry.votes,
                _when(each.entry.time),
            ),
            *(wording.how_identified(t, each.entry), wording.flag_words(t, each)),
        )
        for each in listed
    )
    yield from _section(
        t,
        "ballots",
        {"entry": 5, "holder": 14, "account": 11, "votes": 9, "time": 16, "how": 28, "flags": 28},
        ballots,
        len(listed),
    )
    disputes = [(wording.dispute_line(t, each), wording.settlement_line(t, each)) for each in report.disputes]
    yield from _section(t, "disputes", {"dispute": 50, "outcome": 50}, disputes, len(disputes))
    handovers = [
        (
            *(str(each.id), _when(each.asked_at), each.asked_by_name, wording.act_of(t, each)),
            *(wording.handover_state(t, each), t.figure([t(f"safeguard.flag.{flag}") for flag in flags])),
        )
        for each, flags in report.handovers
    ]
    yield from _section(
        t,
        "handovers",
        {"entry": 5, "time": 16, "staff": 12, "act": 34, "outcome": 20, "flags": 24},
        handovers,
        len(handovers),
    )
    firsts = {
        (beijing_day(each.at), each.person_id, each.deed, each.detail): each for each in report.log[::-1]
    }
    log = [
        (_when(each.at), each.name, t.stored(each.deed, each.detail))
        for each in sorted(firsts.values(), key=lambda each: each.id)
    ]
    yield from _section(t, "log", {"time": 16, "staff": 14, "act": 70}, log, len(log))


def _section(
    t: Translator, name: str, widths: dict[str, int], rows: Iterable[Sequence[Cell]], total: int
) -> Iterator[Block]:
    yield Heading(t(f"safeguard.section.{name}"))
    columns = [Column(t(f"safeguard.column.{key}"), width) for key, width in widths.items()]
    if total > MOST_LISTED:
        yield Paragraph(t("safeguard.section.cut", total=total, shown=MOST_LISTED), "strong")
    yield Table(columns, islice(rows, MOST_LISTED)) if total else Paragraph(t("safeguard.section.empty"))


def _when(moment: datetime) -> str:
    return f"{in_beijing(moment):%Y-%m-%d %H:%M:%S}"


def _iso(moment: datetime | None) -> str:
    return in_beijing(moment).isoformat() if moment else ""


def report_json(report: Report) -> dict[str, object]:
    return {
        "flagged": asdict(report.flagged),
        "handled": asdict(report.handled),
        "exchange": asdict(report.exchange),
        "ballots": [
            {
                "entry": each.number,
                "account": each.holder.account,
                "votes": each.entry.votes,
                "identified": each.entry.identified and each.entry.identified.model_dump(mode="json"),
                "flags": each.flags,
                "struck": each.struck,
            }
            for each in report.listed
        ],
        "disputes": [
            {"id": each.number, "account": each.account, "entry": each.ballot, "state": each.state}
            for each in report.disputes
        ],
        "handovers": [
            {
                "id": each.id,
                "act": each.act,
                "state": each.state,
                "oversight": each.oversight,
                "by": each.asked_by_name,
                "second": each.second_name,
                "at": _iso(each.asked_at),
                "flags": flags,
            }
            for each, flags in report.handovers
        ],
    }


def archive_files(readers: Sequence[Translator], report: Report) -> dict[str, Chunks]:
    t = Translator(CHINESE).about(report.meeting.rulebook)
    log = (
        (_iso(each.at), each.person_id, each.name, each.deed, t.stored(each.deed, each.detail))
        for each in report.log
    )
    return {
        "safeguards.json": _json_chunks(report),
        **{
            f"documents/{each.language[:2]}/safeguards.docx": [report_file(each, report).content]
            for each in readers
        },
        "staff-log.csv": as_csv(("time", "person", "name", "action", "description"), log),
    }


def _json_chunks(report: Report) -> Iterator[bytes]:
    pieces = json.JSONEncoder(ensure_ascii=False, indent=2).iterencode(report_json(report))
    yield from ("".join(some).encode() for some in batches(pieces))


def links_csv(history: LinkHistory) -> Chunks:
    def rows() -> Iterator[Sequence[str | int]]:
        for each in history.proofs:
            handover = history.handovers.get(each.handover_id)
            shown_to = handover.asked_by if handover else each.seen_by
            hands = (
                (handover.id, handover.second_name or "", handover.oversight) if handover else ("", "", "")
            )
            yield (
                *(each.link_id, each.account, each.name, each.person_id, each.person, _iso(each.at)),
                *(each.method, each.checked, "" if shown_to is None else shown_to, *hands),
                *("ended" if each.ended else "live", _iso(each.ended_at)),
                "" if each.ended_by is None else each.ended_by,
            )

    proof = ("link", "account", "holder", "person", "name", "time", "method", "checked")
    return as_csv(
        (*proof, "staff", "handover", "second", "oversight", "state", "ended_at", "ended_by"), rows()
    )
