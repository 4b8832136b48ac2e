"""A stored meeting as the plain files that `bondvote count` reads, with the ledger that they came from."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain
from json.encoder import encode_basestring as quoted
from typing import BinaryIO

import tomli_w

from bot import progress
from bot.documents.layout.blocks import Cell
from bot.documents.layout.csv_text import as_csv, csv_lines
from bot.documents.spool import Chunks, Spool
from bot.store.engine.database import Transaction
from bot.store.tables.common import ledger, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers.whole import as_text
from bot.usecases.common.entries import BallotEntry, CheckInEntry, Entries, ballots_of, mandates_of, unstruck
from bot.usecases.records.exporting import MeetingRecords, records_in
from rules.basics import Frozen
from rules.meeting import Meeting
from rules.register import Register

Rows = Iterable[Sequence[Cell]]

_TABLES = ("register", "ballots", "attendance", "proxies")
_QUICK = 3  # deflate's level: the usual one takes over twice as long on a register, and saves a twentieth


@dataclass(frozen=True)
class Export:
    records: MeetingRecords
    spool: Spool  # with the registers and the ledger

    def files(self) -> dict[str, Chunks]:
        meeting = self.records.meeting
        tables = vote_tables(self.records.entries, meeting.details, self.records.holders)
        return {
            "meeting.toml": [as_toml(meeting.details.model_copy(update={"rulebook": "rulebook.toml"}))],
            "rulebook.toml": [as_toml(meeting.rulebook)],
            **{name: as_csv(*table) for name, table in tables.items()},
            **self.spool.files(),
        }


async def read_export(tx: Transaction, meeting_id: int, now: datetime) -> Export:
    """It checks nobody's rights, and reads whole registers, so give it a snapshot."""
    meeting, spool = await meetings.find(tx, meeting_id), Spool()
    assert meeting
    # The registers first, so that putting one in order takes memory that the entries do not yet need.
    if meeting.register_id:
        spool.add("register.csv", await _register(tx, meeting, meeting.register_id))
    if meeting.closing_register_id:
        spool.add("closing-register.csv", await _register(tx, meeting, meeting.closing_register_id))
    async for lines in ledger.pages(tx, meeting_id):
        text = [
            f'{{"seq": {each.seq}, "hash": {quoted(each.hash)}, "content": {quoted(each.content)}}}\n'
            for each in lines
        ]
        spool.add("ledger.jsonl", ["".join(text).encode()])
    return Export(await records_in(tx, meeting_id, now), spool)


async def _register(tx: Transaction, meeting: StoredMeeting, register_id: int) -> Chunks:
    """ID numbers and phones decide nothing, so they stay behind."""
    holding = "holding (bonds)" if meeting.rulebook.body == "bond" else "holding"
    return chain(
        as_csv(("account", "name", holding, "holder"), ()), await as_text(tx, register_id, csv_lines)
    )


def vote_tables(
    entries: Entries, details: Meeting, register: Register
) -> dict[str, tuple[Sequence[str], Rows]]:
    """Headings and rows. Archives are checked against these columns, so a new one goes at the end."""
    standing = unstruck(entries)
    # A split is read only under the account by which the meeting names the nominee, who may have several.
    as_named = {holder.account: each for each in details.nominees if (holder := register.find(each))}
    mandates = (
        (
            each.account,
            each.agent,
            each.lodged.isoformat(),
            each.valid_until.isoformat(),
            "yes" if each.discretion else "no",
            ";".join(
                f"{proposal}={choice}"
                for proposal, choice in {**each.instructions, **each.allocations}.items()
            ),
            each.revoked.isoformat() if each.revoked else "",
        )
        for each in mandates_of(entries).values()
    )
    return {
        "ballots.csv": (
            ("account", "proposal", "choice", "time", "channel", "agent", "receipt", "votes"),
            chain.from_iterable(_ballot_rows(standing, as_named)),
        ),
        "attendance.csv": (
            ("account",),
            ((each.account,) for each in standing.values() if isinstance(each, CheckInEntry)),
        ),
        "proxies.csv": (
            ("account", "agent", "lodged", "valid_until", "discretion", "instructions", "revoked"),
            mandates,
        ),
    }


def _ballot_rows(standing: Entries, as_named: Mapping[str, str]) -> Iterator[Rows]:
    for seq, entry in standing.items():
        if isinstance(entry, BallotEntry):
            account = as_named.get(entry.account, entry.account)
            sent = entry.time.isoformat(), entry.channel, entry.agent, entry.code
            if entry.amounts:
                lines = ballots_of(seq, entry)
                yield [
                    (account, each.proposal, each.choice, *sent, "" if each.votes is None else each.votes)
                    for each in lines
                ]
            else:
                yield [(account, proposal, choice, *sent, "") for proposal, choice in entry.answers.items()]


def count_command(meeting: StoredMeeting) -> str:
    names = [*_TABLES, *(["closing-register"] if meeting.closing_register_id else [])]
    tables = (f"--{name} {name}.csv" for name in names)
    return " ".join(["bondvote count meeting.toml", *tables])


def pack(out: BinaryIO, files: Iterable[tuple[str, Chunks]]) -> None:
    """Writes a zip. Each file is read to its end before the next is asked for."""
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=_QUICK) as packed:
        for name, content in files:
            progress.report("doc.progress.writing", name=name)
            with packed.open(name, "w") as member:
                member.writelines(content)


def write_export(export: Export, out: BinaryIO) -> None:
    pack(out, export.files().items())


def zipped(files: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    pack(packed, ((name, [content]) for name, content in files.items()))
    return packed.getvalue()


def as_toml(model: Frozen) -> bytes:
    return tomli_w.dumps(model.model_dump(exclude_defaults=True)).encode()
