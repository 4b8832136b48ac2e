"""Where a demand, a proposal, an event or a delay stands today, and who may see it.

It is read off the calendar, so no job has to run for a clock to end or a right to arise.
"""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from bot.store.tables import demands
from bot.store.tables.common import bodies, meetings
from bot.store.tables.common.bodies import Body
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.demands import Demand, Status
from bot.store.tables.people import links
from bot.usecases.common.access import Permission, StaffOnly, require, role_in, staffed_bodies
from bot.usecases.common.context import Context
from bot.usecases.demands.support import Support, support_of
from rules import demand_clocks as law
from rules.deadlines import Deadline
from rules.demand_clocks import Clock, Reply, Right
from rules.findings import Finding, finding, refusal

Stage = Status | Literal["lapsed", "held"]


@dataclass(frozen=True)
class DemandStatus:
    demand: Demand
    body: Body
    governing: StoredMeeting  # whose rulebook and calendar apply
    support: Support
    today: date
    parent: "DemandStatus | None" = None
    meeting: StoredMeeting | None = None
    clocks: list[Clock] = field(default_factory=list)
    delayed_to: date | None = None
    closes: Deadline | None = None  # for signatures
    right: Right | None = None
    may_appeal: bool = False  # the holders were let down, and may now turn to the supervisors
    neglected: Demand | None = None  # the event from which the right comes, if not from this demand

    @property
    def lapse(self) -> Finding | None:
        """Why it can no longer be signed, though it was never submitted."""
        if self.demand.status != "gathering":
            return None
        if self.parent and self.parent.stage != "submitted":
            return finding("demand.finished")
        if self.demand.kind == "proposal":
            return proposal_bar(self.governing, self.today)
        if self.closes and self.today > self.closes.day:
            return finding("demand.delay.too-late", self.closes.article, last=self.closes.day)
        return None

    @property
    def stage(self) -> Stage:
        if self.demand.status == "submitted" and self.meeting:
            if self.demand.kind == "proposal" and self.meeting.status != "published":
                return "lapsed"
            if self.meeting.status == "announced":
                return "held"
        return "lapsed" if self.lapse else self.demand.status

    @property
    def is_live(self) -> bool:
        consented = self.demand.kind == "delay" and self.stage == "submitted"
        return self.stage in ("reported", "gathering", "submitted") and not consented

    def clock(self, step: law.Step) -> Clock | None:
        return next((each for each in self.clocks if each.step == step), None)


def proposal_bar(meeting: StoredMeeting, day: date) -> Finding | None:
    """Why no proposal can be submitted to this meeting on that day."""
    rule, last = meeting.rulebook.added_proposals, law.submission_deadline(meeting.sitting)
    if rule is None or last is None:
        return finding("company.no-member-proposals", meeting.rulebook.articles.agenda)
    if meeting.status != "published":
        return finding("demand.proposal.meeting-not-open", rule.holders.article)
    if objection := meeting.sitting.objection:
        return finding("demand.proposal.no-meeting-held", objection.article)
    return finding("demand.proposal.too-late", last.article, last=last.day) if day > last.day else None


async def latest_meeting(ctx: Context, body_id: int) -> StoredMeeting:
    found = await meetings.of_bodies(ctx.tx, [body_id])
    if not found:
        raise refusal("demand.no-rulebook")
    return found[0]


async def status_of(ctx: Context, demand: Demand) -> DemandStatus:
    """Checks no rights."""
    meeting = await meetings.find(ctx.tx, demand.meeting_id) if demand.meeting_id else None
    own = meeting if demand.kind == "proposal" else None
    governing = own or await latest_meeting(ctx, demand.body_id)
    ctx.vocabulary.follow(governing.rulebook)
    parent = await status_of(ctx, await demands.get(ctx.tx, demand.parent_id)) if demand.parent_id else None
    support = await support_of(ctx, demand, governing.sitting, parent.demand if parent else None)
    body = await bodies.get(ctx.tx, demand.body_id)
    bare = DemandStatus(demand, body, governing, support, ctx.today, parent, meeting)
    if parent:
        return replace(bare, closes=consent_deadline(parent, demand.until or bare.today))
    if demand.status == "gathering" and demand.kind == "proposal":
        return replace(bare, closes=law.submission_deadline(governing.sitting))
    if demand.day is None or demand.status == "closed":
        return bare
    if demand.kind == "proposal":
        return replace(bare, clocks=law.announcement_clocks(governing.sitting, demand.day, demand.replied_on))
    return await _with_clocks(ctx, bare, demand.day)


def consent_deadline(parent: DemandStatus, until: date) -> Deadline:
    """A proposer may forgive their own delay. Consent after an event must not undo other holders' rights."""
    rulebook, meet = parent.governing.rulebook, parent.clock("meet")
    if parent.demand.kind == "trigger" and meet:
        return Deadline(meet.last, meet.article)
    return Deadline(until, rulebook.demands.article)


async def _with_clocks(ctx: Context, bare: DemandStatus, day: date) -> DemandStatus:
    demand, sitting, today = bare.demand, bare.governing.sitting, bare.today
    delays = [each for each in await demands.delays_of(ctx.tx, demand.id) if each.status == "submitted"]
    delayed_to = max((each.until for each in delays if each.until), default=None)
    called = bare.meeting if bare.meeting and bare.meeting.status in ("published", "announced") else None
    answer = called.details if called and not demand.self_convened else None
    may_appeal = False
    if demand.kind == "trigger":
        clocks = law.trigger_clocks(sitting, day, delayed_to, answer)
        right = law.right_after_trigger(sitting, clocks, today)
    else:
        reply = Reply(demand.replied_on, bool(demand.agreed)) if demand.replied_on else None
        clocks = law.demand_clocks(
            sitting, day, reply, delayed_to, answer, appealed=demand.appealed_on, party=demand.party
        )
        right = law.right_after_demand(sitting, clocks, reply, today, demand.party)
        if sitting.rulebook.demands.appeal and not (demand.party or demand.appealed_on or answer):
            may_appeal = law.let_down(clocks, reply, today) is not None
    standing = replace(bare, clocks=clocks, delayed_to=delayed_to)
    if standing.stage != "submitted":
        return standing
    may_convene = demand.party is None or sitting.rulebook.demands.self_convening
    if right is None and demand.kind == "meeting" and answer is None and may_convene:
        for trigger in await demands.of_bodies(ctx.tx, [demand.body_id], "trigger"):
            if arisen := (await status_of(ctx, trigger)).right:
                return replace(standing, right=arisen, neglected=trigger)
    return replace(standing, right=right, may_appeal=may_appeal)


async def staffed_demand(ctx: Context, demand_id: int, duty: Permission) -> DemandStatus:
    demand = await demands.find(ctx.tx, demand_id)
    if demand is None:
        raise refusal("demand.unknown", id=demand_id) if ctx.by_operator else StaffOnly()
    await require(ctx, demand.body_id, duty)
    return await status_of(ctx, demand)


async def visible_demand(ctx: Context, demand_id: int) -> DemandStatus:
    demand = await demands.find(ctx.tx, demand_id)
    if demand is None or not (await role_in(ctx, demand.body_id) or await _open_to_holder(ctx, demand)):
        raise refusal("demand.not-yours")
    return await status_of(ctx, demand)


async def _open_to_holder(ctx: Context, demand: Demand) -> bool:
    if not await links.of_person(ctx.tx, ctx.actor.id, demand.body_id):
        return False
    # A holder's report is hearsay until staff record it.
    unconfirmed = demand.kind == "trigger" and not demand.in_writing
    return not unconfirmed or demand.started_by == ctx.actor.id


async def holders_list(ctx: Context) -> list[DemandStatus]:
    linked = {link.body_id for link in await links.of_person(ctx.tx, ctx.actor.id)}
    found = await demands.of_bodies(ctx.tx, await _with_meetings(ctx, linked))
    return await _live_first(ctx, [each for each in found if await _open_to_holder(ctx, each)])


async def staffs_list(ctx: Context) -> list[DemandStatus]:
    staffed = {body.id for body in await staffed_bodies(ctx)}
    if not (staffed or ctx.actor.may_add_bodies):
        raise StaffOnly()
    return await _live_first(ctx, await demands.of_bodies(ctx.tx, await _with_meetings(ctx, staffed)))


async def _with_meetings(ctx: Context, body_ids: set[int]) -> set[int]:
    return {meeting.body_id for meeting in await meetings.of_bodies(ctx.tx, body_ids)}


async def _live_first(ctx: Context, found: list[Demand]) -> list[DemandStatus]:
    return sorted([await status_of(ctx, each) for each in found], key=lambda each: not each.is_live)
