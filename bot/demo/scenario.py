"""Sets the demo's meeting up and moves it on, through the use cases that real people go through."""

import asyncio
import tomllib
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from datetime import datetime, time, timedelta
from importlib.resources import files

import tomli_w

from bot.demo import bond_terms, holders
from bot.demo.holders import AFFILIATE, HOLDER, INSURER, Member
from bot.i18n import CHINESE
from bot.readers.source import Source
from bot.readers.toml.meeting_file import read_meeting
from bot.store.engine.database import Database, Transaction
from bot.store.tables.common import bodies, people
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers.registers import Purpose
from bot.usecases.bond_terms import loading as terms_loading
from bot.usecases.broadcasts import inviting
from bot.usecases.common.access import Permission, staffed_meeting
from bot.usecases.common.context import OPERATOR, Clock, Context
from bot.usecases.common.invitations import redeem
from bot.usecases.common.phase import phase_of
from bot.usecases.people import linking, staffing
from bot.usecases.people.devices import WEB, open_web_endpoint
from bot.usecases.planning import drafting
from bot.usecases.proxies import appointing, representing
from bot.usecases.registers import loading
from bot.usecases.results.announcing import announce
from bot.usecases.voting.casting import cast_ballots
from rules.ballots import Choice
from rules.basics import BEIJING, in_beijing
from rules.calendar import Calendar
from rules.deadlines import deadlines, lawful_record_date, voting_end
from rules.findings import Refused
from rules.meeting import Sitting

# Those who start signed in. The holder comes in by a text.
CAST = {
    "proxy": "周示例",
    "affiliate": AFFILIATE.name,
    "trustee": "陈示例",
    "organizer": "林示例",
}

_VOTED_ALREADY = 36
_PROXY_ID_NUMBER = "999999198304050045"


class Scenario:
    def __init__(self, real_clock: Clock) -> None:
        self._real_clock, self._skipped = real_clock, timedelta()
        self._sitting = sitting_open_at(real_clock())
        self._outstanding = self._sitting.meeting.outstanding or 0
        self._yet_to_vote = deque(holders.intentions(holders.crowd(self._outstanding)))
        self._turn = asyncio.Lock()
        self.people: dict[str, int] = {}  # by role
        self.meeting_id = 0

    def clock(self) -> datetime:
        return self._real_clock() + self._skipped

    async def set_up(self, database: Database) -> None:
        """Each step is taken at the time at which it was due."""
        details, now = self._sitting.meeting, self.clock()
        notice_day = datetime.combine(details.notice_date, time(10, tzinfo=BEIJING))
        record_day = datetime.combine(lawful_record_date(self._sitting), time(18, tzinfo=BEIJING))
        async with database.transaction() as tx:
            for role, name in CAST.items():
                self.people[role] = (await people.add(tx, name, CHINESE, notice_day)).id
            await self._convene(tx, notice_day)
            await self._load(await self._as(tx, "organizer", record_day), "record")
            await self._link(await self._as(tx, "affiliate", record_day), AFFILIATE)
            await self._appoint_proxy(tx, record_day)
            await self._load_terms(await self._as(tx, "organizer", now))
            opens = details.voting_opens or now
            for place in range(_VOTED_ALREADY):
                await self._vote(tx, opens + (now - opens) * (place + 1) / (_VOTED_ALREADY + 1))
            for person_id in self.people.values():
                await open_web_endpoint(Context(tx, OPERATOR, now, WEB), person_id)

    @asynccontextmanager
    async def acting(self, database: Database, role: str) -> AsyncIterator[Context]:
        async with database.transaction() as tx:
            yield await self._as(tx, role, self.clock())

    async def meeting(self, tx: Transaction) -> StoredMeeting:
        return await staffed_meeting(
            Context(tx, OPERATOR, self.clock(), WEB), self.meeting_id, Permission.READ
        )

    async def invite_holder(self, database: Database) -> None:
        """The trustee agrees to texts, and sends the holder's."""
        async with self.acting(database, "trustee") as ctx:
            preview = await inviting.preview(ctx, self.meeting_id, "sms", HOLDER.account)
            await inviting.confirm(ctx, self.meeting_id, "sms", preview.code, HOLDER.account)

    async def trickle(self, database: Database) -> None:
        """One more of the crowd votes, if voting is open."""
        async with self._turn, database.transaction() as tx:
            if self._yet_to_vote and phase_of(await self.meeting(tx), self.clock()) == "open":
                with suppress(Refused):  # staff may have changed the agenda, or this holder's rights
                    await self._vote(tx, self.clock())

    async def skip_to_close(self, database: Database) -> None:
        """The rest of the crowd votes on the way, and the organizer loads the closing-day register."""
        async with self._turn, database.transaction() as tx:
            meeting, now = await self.meeting(tx), self.clock()
            if phase_of(meeting, now) != "open":
                return
            closes, left = voting_end(meeting.sitting), len(self._yet_to_vote)
            for place in range(left):
                with suppress(Refused):
                    await self._vote(tx, now + (closes - now) * (place + 1) / (left + 1))
            self._skipped += closes + timedelta(minutes=5) - self.clock()
            await self._load(Context(tx, OPERATOR, self.clock(), WEB), "closing")

    async def announce(self, database: Database) -> None:
        async with self._turn, self.acting(database, "trustee") as ctx:
            if (await self.meeting(ctx.tx)).closing_register_id is None:  # the clock got there by itself
                await self._load(ctx, "closing")
            await announce(ctx, self.meeting_id)

    async def _as(self, tx: Transaction, role: str, now: datetime) -> Context:
        return Context(tx, await people.get(tx, self.people[role]), now, WEB)

    async def _convene(self, tx: Transaction, now: datetime) -> None:
        trustee, organizer = await self._as(tx, "trustee", now), await self._as(tx, "organizer", now)
        await staffing.accept_setup(trustee)
        meeting = await drafting.create_meeting(trustee, self._sitting)
        self.meeting_id = meeting.id
        invitation = await staffing.invite_staff(trustee, meeting.body_id, "organizer")
        await staffing.join_staff(organizer, await redeem(organizer, invitation.code, [staffing.STAFF]))
        await self._load(organizer, "early")
        await drafting.publish(trustee, meeting.id)

    async def _load(self, ctx: Context, purpose: Purpose) -> None:
        file = holders.register_file(self._outstanding)
        staged = await loading.stage_register(ctx, self.meeting_id, purpose, file)
        await loading.adopt_register(ctx, self.meeting_id, staged.register.id)

    async def _load_terms(self, ctx: Context) -> None:
        meeting, today = await self.meeting(ctx.tx), ctx.today
        terms, prices = bond_terms.terms_file(meeting.details, today), bond_terms.prices_file(today)
        files_read, _ = await terms_loading.read(ctx, meeting.body_id, terms, prices)
        await terms_loading.load(ctx, files_read)

    async def _link(self, ctx: Context, member: Member) -> None:
        body = await bodies.get(ctx.tx, (await self.meeting(ctx.tx)).body_id)
        if holder := await linking.holder_on_register(ctx, body, member.account):
            await linking.link(ctx, body, holder, ctx.actor.id, "invitation")

    async def linked(self, tx: Transaction, member: Member, now: datetime) -> Context:
        ctx = Context(tx, await people.add(tx, member.name, CHINESE, now), now, WEB)
        await self._link(ctx, member)
        return ctx

    async def _appoint_proxy(self, tx: Transaction, now: datetime) -> None:
        insurer, proxy = await self.linked(tx, INSURER, now), await self._as(tx, "proxy", now)
        instructions: dict[str, Choice] = {"1": "for"}
        details = appointing.Appointment(
            agent_name=proxy.actor.name,
            agent_id_number=_PROXY_ID_NUMBER,
            to_trustee=False,
            agent_account=None,
            instructions=instructions,
            discretion=True,
            valid_until=voting_end(self._sitting).date(),
        )
        invitation = await appointing.appoint(insurer, self.meeting_id, [INSURER.account], details)
        assert invitation is not None
        mandates = (await redeem(proxy, invitation.code, ["proxy"])).subject["mandates"]
        await representing.take_invitation(proxy, mandates)
        await representing.answer_offers(proxy, self.meeting_id, mandates, accept=True)

    async def _vote(self, tx: Transaction, now: datetime) -> None:
        member, answers = self._yet_to_vote.popleft()
        await cast_ballots(
            await self.linked(tx, member, now), self.meeting_id, "holder", answers, [member.account]
        )


# Lawful dates for a meeting whose voting is open now, whatever day it is.

_OPEN_FOR = timedelta(hours=3)  # already, so that turnout has a history
_MORNING, _AFTERNOON = time(9, 30, tzinfo=BEIJING), time(15, tzinfo=BEIJING)


def sitting_open_at(now: datetime) -> Sitting:
    now, calendar = in_beijing(now), Calendar()
    opens = (now - _OPEN_FOR).replace(minute=0, second=0, microsecond=0)
    record_date = calendar.shift(opens.date(), -1, "trading-days")
    meeting_day = calendar.shift(record_date, 1, "trading-days")
    keys = tomllib.loads((files("bot.demo") / "meeting.toml").read_text(encoding="utf-8")) | {
        "notice_date": record_date,  # until the rulebook has said when it is due
        "record_date": record_date,
        "starts": opens if meeting_day == opens.date() else datetime.combine(meeting_day, _MORNING),
        "voting_opens": opens,
        "voting_closes": datetime.combine(calendar.shift(now.date(), 1, "trading-days"), _AFTERNOON),
    }
    sitting = read_meeting(Source("meeting.toml", tomli_w.dumps(keys).encode()))
    notice_date = deadlines(sitting)["notice_by"].day
    return replace(sitting, meeting=sitting.meeting.model_copy(update={"notice_date": notice_date}))
