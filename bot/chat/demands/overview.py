"""The lists, one demand with its buttons, news of it, and linking it to the meeting that answers it."""

from collections.abc import Iterator
from typing import Literal

from bot.chat.common.picker import meeting_label, paged
from bot.chat.people.invitations import opens
from bot.chat.routes import Offer, Reply, Routes, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.common.staff import Role
from bot.store.tables.people.invitations import StoredInvitation
from bot.usecases.common.access import Permission, own_meetings, role_in, staffed_bodies, staffed_meetings
from bot.usecases.common.actors import is_linked
from bot.usecases.common.invitations import DEMAND_CODE
from bot.usecases.demands import answers
from bot.usecases.demands.answers import may_close
from bot.usecases.demands.appeals import needs_long_holding
from bot.usecases.demands.delays import allows_delay
from bot.usecases.demands.signing import may_sign
from bot.usecases.demands.status import DemandStatus, holders_list, staffs_list, visible_demand
from bot.usecases.demands.support import own_holders
from bot.wording.demands import add_card, label, timeliness
from rules.findings import refusal
from rules.register import Holder

routes = Routes()
routes.offer(
    Offer("holder", "demand.button.holders", "demands"), Offer("manage", "demand.button.staff", "demand-desk")
)


News = Literal[
    "submitted",
    "agreed",
    "refused",
    "linked",
    "called",
    "tabled",
    "closed",
    "delay-asked",
    "consented",
    "reported",
    "confirmed",
    "due",
    "overdue",
    "right",
    "lapsed",
    "appealed",
    "held",
    "holding-checked",
]


def _listing(turn: Turn, found: list[DemandStatus], page: int, name: str) -> Screen:
    shown, turners = paged(turn, found, page, name)
    screen = Screen(replaces=page > 0).heading(turn.t("demand.title"))
    screen.text(turn.t("demand.choose" if found else "demand.none"))
    offers = (worded_button(label(turn.t, each), "demand", each.demand.id) for each in shown)
    return screen.grid(offers).row(*turners)


def _provided_for(meetings: list[StoredMeeting], demand: str, proposal: str, event: str) -> list[str]:
    """Less what none of these meetings' rulebooks has. With no meeting yet, there is no saying."""
    rulebooks = [each.rulebook for each in meetings]
    has = {
        demand: True,
        proposal: any(each.added_proposals for each in rulebooks),
        event: any(each.triggers.meet_by or each.triggers.holders_convene_after for each in rulebooks),
    }
    return [task for task, provided in has.items() if provided or not rulebooks]


@routes.on("tap", "demands")
async def for_holders(turn: Turn, page: int = 0) -> Screen:
    if not await is_linked(turn.ctx):
        raise refusal("demand.not-yours")
    screen = _listing(turn, await holders_list(turn.ctx), page, "demands")
    tasks = _provided_for(await own_meetings(turn.ctx), "start", "propose", "report")
    screen.grid(turn.button(f"demand.button.{each}", "demand-new", each) for each in tasks)
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("tap", "demand-desk")
async def for_staff(turn: Turn, page: int = 0) -> Screen:
    screen = _listing(turn, await staffs_list(turn.ctx), page, "demand-desk")
    if await staffed_bodies(turn.ctx, Permission.CLERK):
        tasks = _provided_for(await staffed_meetings(turn.ctx), "letter", "written-proposal", "event")
        screen.grid(turn.button(f"demand.button.{each}", "demand-new", each) for each in tasks)
    return screen.row(turn.button("desk.button.all", "manage"))


@routes.on("tap", "demand")
async def show(turn: Turn, demand_id: int) -> Screen:
    standing = await visible_demand(turn.ctx, demand_id)
    role = await role_in(turn.ctx, standing.body.id)
    mine = list((await own_holders(turn.ctx, standing.body.id)).values())
    screen = add_card(Screen(), turn.t, standing, staff=role is not None, mine=mine)
    screen.grid(_holders_buttons(turn, standing, mine)).grid(_staffs_buttons(turn, standing, role), across=2)
    if standing.stage == "gathering":
        screen.row(turn.button("demand.button.share", "demand-share", demand_id))
    if role and standing.meeting:
        screen.row(turn.button("demand.button.meeting", "desk", standing.meeting.id))
    if standing.parent:
        screen.row(turn.button("demand.button.parent", "demand", standing.parent.demand.id))
    return screen.row(turn.button("demand.button.list", "demand-desk" if role else "demands"))


async def told(turn: Turn, demand_id: int, headline: str) -> Screen:
    screen = await show(turn, demand_id)
    screen.blocks[:0] = Screen().heading(turn.t(headline)).gap().blocks
    return screen


def _awaits_holding(standing: DemandStatus) -> bool:
    return bool(standing.right) and needs_long_holding(standing) and not standing.demand.self_convened


def _clerks_tasks(standing: DemandStatus) -> Iterator[str]:
    demand, stage = standing.demand, standing.stage
    if stage == "reported":
        yield "confirm"
    if stage == "gathering" and standing.parent and standing.parent.demand.kind == "meeting":
        yield "consented"
    elif stage == "gathering":
        yield "signatures"
        yield from ["strike"] if any(each.in_writing for each in standing.support.signatures) else []
    if standing.may_appeal:
        yield "appealed"
    if _awaits_holding(standing):
        yield "held"
        yield from ["check-holding"] if demand.held_since and not demand.holding_evidence else []


def _holders_buttons(turn: Turn, standing: DemandStatus, mine: list[Holder]) -> Iterator[Button]:
    demand, support = standing.demand, standing.support
    if mine and demand.kind == "trigger" and standing.stage == "submitted":
        yield turn.button("demand.button.start", "demand-for", "start", demand.body_id)
    if any(map(support.by, mine)):
        tasks = ["appeal"] if standing.may_appeal else ["held"] if _awaits_holding(standing) else []
        yield from (
            turn.button(f"demand.button.{each}", "demand-for", each, demand.id, tone="primary")
            for each in tasks
        )
    if standing.stage != "gathering":
        return
    if any(may_sign(standing, each) and not support.by(each) for each in mine):
        key = "demand.button.consent" if standing.parent else "demand.button.sign"
        yield turn.button(key, "demand-sign-ask", demand.id, tone="primary")
    if any(map(support.by, mine)):
        if support.reached:
            yield turn.button("demand.button.submit", "demand-submit", demand.id, tone="primary")
        yield turn.button("demand.button.withdraw", "demand-withdraw-ask", demand.id)


def _staffs_buttons(turn: Turn, standing: DemandStatus, role: Role | None) -> Iterator[Button]:
    demand, stage = standing.demand, standing.stage
    tasks = list(_clerks_tasks(standing)) if Permission.CLERK.allows(role) else []
    if Permission.CONVENE.allows(role):
        if stage == "submitted" and demand.kind == "proposal":
            tasks.append("table")
        if stage == "submitted" and demand.kind == "meeting" and demand.replied_on is None:
            tasks += ["agree", "refuse"]
        if stage == "submitted" and demand.kind in ("meeting", "trigger"):
            yield turn.button("demand.button.link", "demand-meetings", demand.id)
            if standing.right and demand.kind == "meeting":
                tasks.append("self-convene")
            too_late = demand.kind == "trigger" and standing.right
            tasks += ["delay"] if allows_delay(standing) and standing.clock("meet") and not too_late else []
        tasks += ["close"] if may_close(standing) else []
    yield from (turn.button(f"demand.button.{each}", "demand-for", each, demand.id) for each in tasks)


@routes.on("event", "demand-news")
async def news_of(turn: Turn, demand_id: int, news: News) -> Reply:
    standing = await visible_demand(turn.ctx, demand_id)
    if (news == "right" and not standing.right) or (news in ("due", "delay-asked") and not standing.is_live):
        return []
    return await told(turn, demand_id, f"demand.news.{news}")


@opens(DEMAND_CODE, shared=True)
async def shared_code(turn: Turn, invitation: StoredInvitation) -> Screen:
    return await show(turn, invitation.subject["demand"])


routes.also_commands("demands")


_MOST_MEETINGS = 20


@routes.on("tap", "demand-meetings")
async def choose_meeting(turn: Turn, demand_id: int) -> Screen:
    _, possible = await answers.possible_answers(turn.ctx, demand_id)
    screen = Screen().text(turn.t("demand.link.which" if possible else "demand.link.none"))
    screen.grid(
        worded_button(meeting_label(turn, each), "demand-link-ask", demand_id, each.id)
        for each in possible[:_MOST_MEETINGS]
    )
    return screen.row(
        turn.button("desk.button.all", "manage"), turn.button("home.button.back", "demand", demand_id)
    )


@routes.on("tap", "demand-link-ask")
async def ask_to_link(turn: Turn, demand_id: int, meeting_id: int) -> Screen:
    t, (standing, possible) = turn.t, await answers.possible_answers(turn.ctx, demand_id)
    meeting = next((each for each in possible if each.id == meeting_id), None)
    if meeting is None:
        raise refusal("home.stale")
    screen = Screen().text(t("demand.link.ask", meeting=meeting.details.title, title=standing.demand.title))
    screen.text(*timeliness(t, standing, meeting))
    screen.row(turn.button("demand.button.do", "demand-link", demand_id, meeting_id, tone="primary"))
    if standing.right and standing.demand.kind == "meeting" and meeting.status == "draft":
        screen.row(turn.button("demand.button.link-theirs", "demand-link", demand_id, meeting_id, 1))
    return screen.row(turn.button("home.button.back", "demand", demand_id))


@routes.on("tap", "demand-link")
async def link(turn: Turn, demand_id: int, meeting_id: int, self_convened: int = 0) -> Screen:
    await answers.link_meeting(turn.ctx, demand_id, meeting_id, self_convened=bool(self_convened))
    return (await told(turn, demand_id, "demand.news.linked")).in_place()
