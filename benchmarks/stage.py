"""A meeting whose voting is open, filled in bulk with linked holders and with ballots."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from secrets import token_hex

from bot.chat.common.agenda import agenda_digest
from bot.chat.voting.form import BallotForm
from bot.store.engine.database import open_database
from bot.store.engine.schema import batches
from bot.store.tables import voting
from bot.store.tables.common import forms, ledger, meetings, people, staff
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.people import links
from bot.usecases.common.codes import new_code
from bot.usecases.common.entries import BallotEntry, Identified, SignIn
from tests.support import sample
from tests.support.world import World

PROPOSALS = [str(number) for number in range(1, 11)]
HOLDING = 10
_BY_TEXT = Identified(sign_ins=(SignIn(method="sms-link", checked="id"),))
_CHOICES = ("for", "against", "abstain")


def account(number: int) -> str:
    """Holder, person, Telegram user and filled-in ballot share one number, from 1."""
    return f"A{number * 738_219_647 % 10**9:09}"


def _holder_number(number: int) -> str:
    """Scattered unlike the accounts, so that no register and no voters come in the order of an index."""
    return f"18{number * 4_172_839_913 % 10**10:010}"


def register_csv(holders: int) -> bytes:
    rows = (
        f"{account(n)},示例持有人{n},{HOLDING},{_holder_number(n)},999999{n:012},138{n:08}\n"
        for n in range(1, holders + 1)
    )
    return "".join(["account,name,holding,holder,id_number,phone\n", *rows]).encode()


def _answers(number: int) -> dict[str, str]:
    return {each: _CHOICES[(number + int(each)) % 3] for each in PROPOSALS}


@dataclass
class Stage:
    world: World
    meeting: StoredMeeting

    async def link(self, holders: int) -> None:
        """Each gets a ballot that waits for its Confirm. One more person, after them, is the trustee."""
        meeting, digest = self.meeting, agenda_digest(self.meeting)

        def form(n: int) -> str:
            facts = {"accounts": [account(n)], "asked": PROPOSALS, "answers": _answers(n)}
            return BallotForm(
                meeting_id=meeting.id, agenda=digest, capacity="holder", **facts
            ).model_dump_json()

        everyone, linked = range(1, holders + 2), range(1, holders + 1)
        at = int(sample.OPENS.timestamp()) * 10**6
        async with self.world.database.transaction() as tx:
            columns = ("id", "name", "client_language", "may_add_bodies", "created_at")
            await tx.load(people.people, columns, [(n, "Holder", "zh_Hans", False, at) for n in everyone])
            await tx.load(
                people.endpoints,
                people.endpoints.c.keys(),
                [(n, "telegram", str(n), False) for n in everyone],
            )
            rows = [
                (
                    n,
                    meeting.body_id,
                    n,
                    account(n),
                    account(n),
                    _holder_number(n),
                    f"示例持有人{n}",
                    "invitation",
                    at,
                )
                for n in linked
            ]
            await tx.load(links.links, links.links.c.keys()[: len(rows[0])], rows)
            await tx.load(
                forms.forms, forms.forms.c.keys(), [(n, n, "BallotForm", form(n), at) for n in linked]
            )
            await staff.appoint(tx, meeting.body_id, holders + 1, "trustee")

    async def seed_ballots(self, numbers: range, apart: timedelta = timedelta(0)) -> None:
        """Writes the rows that voting would have written."""
        meeting_id, now = self.meeting.id, sample.OPENS
        for some in batches(numbers):
            async with self.world.database.transaction() as tx:
                line, rows = await ledger.head(tx, meeting_id), []
                for n in some:
                    facts = {"account": account(n), "answers": _answers(n), "votes": HOLDING, "ignored": {}}
                    facts |= {"identified": _BY_TEXT, "code": new_code(2, 5), "salt": token_hex(16)}
                    at = now + n * apart
                    entry = BallotEntry(at=at, time=at, by=n, by_name="Holder", channel="telegram", **facts)
                    content = entry.model_dump_json(exclude_none=True)
                    line = ledger.Line(line.seq + 1, content, ledger.chained(line.hash, content))
                    rows.append((meeting_id, line.seq, "ballot", account(n), content, line.hash))
                await tx.load(ledger.ledger, ledger.ledger.c.keys(), rows)
                used = [(meeting_id, f"#{_holder_number(n)}", each) for n in some for each in PROPOSALS]
                await tx.load(voting.votes, voting.votes.c.keys(), used)

    async def ballots(self) -> int:
        async with self.world.database.transaction(writes=False) as tx:
            return await ledger.how_many(tx, self.meeting.id, "ballot")


@asynccontextmanager
async def opened(path: Path) -> AsyncIterator[Stage]:
    async with open_database(path) as database:
        world = World(database)
        world.clock.now = sample.OPENS
        async with database.transaction(writes=False) as tx:
            meeting = await meetings.find(tx, 1)
        yield Stage(world, meeting)


async def build(path: Path, holders: int, linked: int) -> Path:
    proposals = [{"id": each, "title": f"关于第{each}项示例事项的议案"} for each in PROPOSALS]
    async with open_database(path) as database:
        world = World(database)
        meeting_id = await world.published(outstanding=holders * HOLDING, proposals=proposals)
        await world.open_voting(meeting_id, register_csv(holders))
        await world.tick()  # while nobody is linked, so that no opening message waits to be sent
    async with opened(path) as stage:
        if linked:
            await stage.link(linked)
    return path
