"""Running totals as the database keeps them for the next start. All of it follows from the ledger."""

import json
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from typing import Any

from bot.store.engine.database import Transaction
from bot.store.tables import counting
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.counting import SavedTotals
from bot.store.tables.registers import registers
from bot.usecases.counting.points import Point
from rules.meeting import Meeting
from rules.repeats import Repeat
from rules.spoiling import Spoiled
from rules.totals import Sums, Totals


async def save(tx: Transaction, point: Point) -> None:
    totals = point.totals
    content = json.dumps(
        {
            "entry": [point.seq, point.hash],
            "details": point.meeting.details.model_dump_json(exclude_none=True),
            "attending": [totals.holders, totals.votes, totals.terminating],
            "sums": [[each.columns, each.candidates] for each in (totals.everyone, totals.small)],
            "spoiled": [*totals.spoiled.elements()],
            "repeats": [*totals.repeats.elements()],
            "arrivals": {minute.isoformat(): votes for minute, votes in point.arrivals.items()},
            "latest": {channel: time.isoformat() for channel, time in point.latest.items()},
        }
    ).encode()
    seal = await _seal(tx, point.meeting, content)
    await counting.save_totals(tx, point.meeting.id, SavedTotals(content, seal))


async def load(tx: Transaction, meeting: StoredMeeting) -> Point | None:
    """None if they are damaged, or of another release, rulebook or register. The caller checks the hash."""
    saved = await counting.find_totals(tx, meeting.id)
    if saved is None or saved.seal != await _seal(tx, meeting, saved.content):
        return None
    read = json.loads(saved.content)
    (seq, entry_hash), (holders, votes, terminating) = read["entry"], read["attending"]
    everyone, small = (_sums(*each) for each in read["sums"])
    spoiled = Counter(map(Spoiled._make, read["spoiled"]))
    repeats = Counter(Repeat(key, who, tuple(map(tuple, shifts))) for key, who, shifts in read["repeats"])
    sitting = replace(meeting.sitting, meeting=Meeting.model_validate_json(read["details"]))
    return Point(
        seq,
        entry_hash,
        replace(meeting, sitting=sitting),
        recounted_at=None,
        totals=Totals(holders, votes, terminating, everyone, small, spoiled, repeats),
        arrivals=Counter({datetime.fromisoformat(key): each for key, each in read["arrivals"].items()}),
        latest={channel: datetime.fromisoformat(time) for channel, time in read["latest"].items()},
    )


def _sums(columns: dict[str, Any], candidates: dict[str, int]) -> Sums:
    by_proposal = {key: Counter(each) for key, each in columns.items()}
    return Sums(defaultdict(Counter, by_proposal), Counter(candidates))


async def _seal(tx: Transaction, meeting: StoredMeeting, content: bytes) -> bytes:
    """A digest of the totals, and of all else that they depend on."""
    used = (meeting.register_id, meeting.closing_register_id)
    digests = [(await registers.get(tx, each)).digest if each else None for each in used]
    basis = [_release(), meeting.sitting.edition, meeting.id, digests, meeting.rulebook.model_dump_json()]
    return sha256(json.dumps(basis).encode() + content).digest()


@cache
def _release() -> str:
    return version("bondvote")
