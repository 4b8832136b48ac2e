"""Each check of an archive. One that fails raises `Refused`, or yields findings where others can still run.

Files are compared by what they say, not byte for byte, so that a release may add to what it writes.
"""

import csv
import io
import json
import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from hashlib import sha256
from itertools import chain, compress, islice, zip_longest
from typing import Any, TypeVar

from bot import progress
from bot.documents.archive.manifest import SIGNATURES, Manifest, scan_path
from bot.documents.archive.opening import Files
from bot.documents.count_files import Rows, vote_tables
from bot.documents.layout.csv_text import as_csv
from bot.documents.result_json import count_json
from bot.i18n import ENGLISH, Translator
from bot.store.engine.schema import batches
from bot.store.tables.common.ledger import GENESIS, Line, chained
from bot.store.tables.registers.registers import Purpose
from bot.usecases.common.digests import register_digest
from bot.usecases.common.entries import (
    DetailsEntry,
    Entries,
    RegisterEntry,
    ResultEntry,
    scans_in,
)
from bot.usecases.counting.involved import LeanReader
from bot.usecases.results.announcing import result_figures
from rules.count import Count
from rules.findings import Finding, finding, refusal
from rules.inherited_articles import without_inherited_articles
from rules.meeting import EDITION, Meeting, Sitting
from rules.packed_entries import Block
from rules.register import Entry, Register, match_keys
from rules.rulebook import Rulebook

Wanted = tuple[Iterable[str], Iterable[str]]  # accounts, and 一码通 numbers
Model = TypeVar("Model", Meeting, Rulebook)

_ROWS_AT_ONCE = 5000
_UNREADABLE = (ValueError, AttributeError, LookupError, TypeError, RecursionError, csv.Error)
_REGISTERS: dict[Purpose, str] = {"record": "register.csv", "closing": "closing-register.csv"}
# What the first format holds, and so what every archive can be held to.
_COLUMNS = {"ballots.csv": 7, "attendance.csv": 1, "proxies.csv": 7}
_TOTALS = ("outstanding", "voting_total", "attending", "provisional", "ignored")
_FIGURES = ("id", "entitled", "attending", "outcome")
_VOTES = ("for", "against", "abstain", "void", "uncast")
_ELECTION = ("seats", "candidates", "needed", "elected", "tied")
_FLAGS = ("reading_sensitive", "last_resort")


def check_hashes(manifest: Manifest, files: Files) -> Iterator[Finding]:
    for name, expected in manifest.files.items():
        if name not in files:
            yield finding("archive.fault.file-missing", name=name)
        elif files[name] != expected:
            yield finding("archive.fault.file-changed", name=name)
    yield from (
        finding("archive.fault.file-added", name=name) for name in files if name not in manifest.files
    )


def checked_chain(files: Files) -> tuple[Entries, list[str]]:
    """The entries, and the hash of each."""
    entries: Entries = {}
    hashes, read = [GENESIS], LeanReader()
    for place, text in enumerate(filter(bytes.strip, files.open("ledger.jsonl")), 1):
        if not place % _ROWS_AT_ONCE:
            progress.report("doc.progress.ledger", entries=place)
        try:
            fields = json.loads(text)
            line = Line(fields["seq"], fields["content"], fields["hash"])
            if line.seq != place:
                raise refusal("archive.fault.order", place=place, found=int(line.seq))
            if chained(hashes[-1], line.content) != line.hash:
                raise refusal("archive.fault.chain", entry=place)
            entries |= read([line])
        except (*_UNREADABLE, OverflowError):
            raise refusal("archive.fault.entry-unreadable", entry=place) from None
        hashes.append(line.hash)
    if not isinstance(entries.get(1), DetailsEntry):
        raise refusal("archive.fault.no-terms")
    return entries, hashes[1:]


def check_end(manifest: Manifest, entries: Entries, digest: str) -> Iterator[Finding]:
    if len(entries) != manifest.entries:
        yield finding("archive.fault.length", found=len(entries), expected=manifest.entries)
    elif digest != manifest.digest:
        yield finding("archive.fault.manifest-digest")
    results = [seq for seq, each in entries.items() if isinstance(each, ResultEntry)]
    if results != ([len(entries)] if manifest.status == "announced" else []):
        yield finding("archive.fault.end")


def checked_sitting(files: Files, entries: Entries) -> Sitting:
    """The ledger's last details, under the calendar that the archive adds to them."""
    last = [each for each in entries.values() if isinstance(each, DetailsEntry)][-1]
    if without_inherited_articles(_model(Rulebook, files, "rulebook.toml")) != last.rulebook:
        raise refusal("archive.fault.differs", name="rulebook.toml")
    filed, details = _model(Meeting, files, "meeting.toml"), last.meeting
    years = {day.year for day in details.closures}
    same_closures = {day for day in filed.closures if day.year in years} == set(details.closures)
    if not same_closures or filed != details.model_copy(
        update={"rulebook": "rulebook.toml", "closures": filed.closures}
    ):
        raise refusal("archive.fault.differs", name="meeting.toml")
    editions = (each.edition for each in entries.values() if isinstance(each, ResultEntry))
    return Sitting(filed, last.rulebook, next(editions, EDITION))


def checked_register(
    files: Files, entries: Entries, purpose: Purpose, wanted: Wanted | None, *, required: bool
) -> Register | None:
    """The holders behind the wanted accounts and numbers, or everyone, with the whole's total."""
    name = _REGISTERS[purpose]
    loaded = [
        each for each in entries.values() if isinstance(each, RegisterEntry) and each.purpose == purpose
    ]
    if name not in files and not required:
        return None
    keys, numbers = (set(match_keys(wanted[0])), set(wanted[1])) if wanted else (set(), set())
    total = 0

    def noted() -> Iterator[Block]:
        nonlocal total
        for block in _blocks(files, name):
            numbers.update(compress(block.holder_numbers, map(keys.__contains__, match_keys(block.accounts))))
            total += sum(block.holdings)
            yield block

    try:
        digest = register_digest(chain.from_iterable(each.entries() for each in noted()))
    except _UNREADABLE:
        raise refusal("archive.fault.unreadable", name=name) from None
    if not loaded or digest != loaded[-1].digest:
        raise refusal("archive.fault.register", name=name)
    numbers.discard("")
    kept: list[Entry] = []
    for block in _blocks(files, name):  # again, for a holder's accounts that stood before the one wanted
        found = zip(match_keys(block.accounts), block.holder_numbers, strict=True)
        kept += compress(
            block.entries(), [not wanted or key in keys or each in numbers for key, each in found]
        )
    return Register(kept, total)


def _blocks(files: Files, name: str) -> Iterator[Block]:
    done = 0
    for rows in batches(islice(_rows(files, name), 1, None), _ROWS_AT_ONCE):
        accounts, names, holdings, numbers = islice(zip(*rows, strict=False), 4)
        blank, done = [""] * len(rows), done + len(rows)
        progress.report("doc.progress.register", rows=done)
        yield Block(accounts, names, [*map(int, holdings)], numbers, blank, blank)


def check_tables(files: Files, entries: Entries, details: Meeting, register: Register) -> Iterator[Finding]:
    for name, least in _COLUMNS.items():

        def meant(name: str = name) -> tuple[Sequence[str], Rows]:
            return vote_tables(entries, details, register)[name]

        progress.report("archive.progress.checking", name=name)
        digest = sha256()
        for chunk in as_csv(*meant()):
            digest.update(chunk)
        try:
            if files.get(name) != digest.hexdigest() and not _says_the_same(_rows(files, name), meant, least):
                yield finding("archive.fault.differs", name=name)
        except _UNREADABLE:
            yield finding("archive.fault.unreadable", name=name)


def _says_the_same(
    found: Iterator[list[str]], meant: Callable[[], tuple[Sequence[str], Rows]], least: int
) -> bool:
    (first,), (headings, rows) = islice(found, 1), meant()
    # A column added since may be missing only where it would be empty.
    used = (place for row in meant()[1] for place, cell in enumerate(row[least:], least + 1) if cell != "")
    width = max(least, min(len(first), len(headings)), max(used, default=0))
    return all(
        theirs[:width] == [*map(str, ours[:width])]
        for theirs, ours in zip_longest(chain([first], found), chain([headings], rows), fillvalue=())
    )


def check_scans(files: Files, entries: Entries) -> Iterator[Finding]:
    """Against the ledger, since whoever changes a scan can change the manifest too."""
    named = {scan_path(each): each.digest for each in scans_in(entries)}
    for name, digest in named.items():
        if name not in files:
            yield finding("archive.fault.file-missing", name=name)
        elif files[name] != digest:
            yield finding("archive.fault.differs", name=name)
    for name in files:
        if name.startswith("scans/") and name not in named:
            yield finding("archive.fault.differs", name=name)


def check_signatures(files: Files, digest: str) -> Iterator[Finding]:
    """They came after the ledger closed, so all that can be checked is that they are of this one."""
    try:
        digests = (
            {row[-1] for row in islice(_rows(files, SIGNATURES), 1, None)} if SIGNATURES in files else set()
        )
    except _UNREADABLE:
        raise refusal("archive.fault.unreadable", name=SIGNATURES) from None
    if digests - {digest, ""}:
        yield finding("archive.fault.differs", name=SIGNATURES)


def check_result(files: Files, recorded: ResultEntry, count: Count) -> Iterator[Finding]:
    differing = (
        key
        for field, again in result_figures(count.result).items()
        for key in again | getattr(recorded, field)
        if _cast(again.get(key)) != _cast(getattr(recorded, field).get(key))
    )
    yield from (finding("archive.fault.result", proposal=key) for key in dict.fromkeys(differing))
    try:
        filed = _figures(json.loads(files.read("result.json")))
    except _UNREADABLE:
        raise refusal("archive.fault.unreadable", name="result.json") from None
    if filed != _figures(count_json(count, Translator(ENGLISH))):
        yield finding("archive.fault.differs", name="result.json")


def _cast(figures: object) -> object:
    return (
        {key: number for key, number in figures.items() if number} if isinstance(figures, dict) else figures
    )


def _figures(result: Any) -> object:
    proposals = [
        [
            *(each[key] for key in (*_FIGURES, *_FLAGS, *(_ELECTION if "seats" in each else _VOTES))),
            *(each["percent"][key] for key in (each["candidates"] if "seats" in each else _VOTES)),
            each.get("small_investors"),
        ]
        for each in result["proposals"]
    ]
    return [result[key] for key in _TOTALS], proposals


def _model(kind: type[Model], files: Files, name: str) -> Model:
    try:
        return kind.model_validate(tomllib.loads(files.read(name).decode("utf-8-sig")))
    except _UNREADABLE:
        raise refusal("archive.fault.unreadable", name=name) from None


def _rows(files: Files, name: str) -> Iterator[list[str]]:
    """Undoes `as_csv`, which guards a cell with one apostrophe. `intake` would tidy what a digest covers."""
    with io.TextIOWrapper(files.open(name), "utf-8-sig", newline="") as text:
        for rows in batches(csv.reader(text), _ROWS_AT_ONCE):
            guarded = "'" in "".join(chain.from_iterable(rows))
            yield from [[cell.removeprefix("'") for cell in row] for row in rows] if guarded else rows
