"""What the convener does about a demand, an added proposal or an event."""

from datetime import date

from bot.i18n import CHINESE, ENGLISH, Translator
from bot.readers.typed_input import typed_text
from bot.store.tables.common import meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.demands import Kind
from bot.usecases.amendments.amending import amend
from bot.usecases.common.access import Permission, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.ledger import change_details
from bot.usecases.common.notify import broadcast_once, event
from bot.usecases.demands import starting
from bot.usecases.demands.appeals import require_appeal_made, require_long_holding
from bot.usecases.demands.status import DemandStatus, staffed_demand, status_of
from bot.usecases.demands.support import tell_signers
from rules.amendments import Addition
from rules.basics import Text
from rules.findings import refusal
from rules.threshold import percent


async def pending(ctx: Context, demand_id: int, *kinds: Kind) -> DemandStatus:
    """One of these kinds that awaits the convener."""
    standing = await staffed_demand(ctx, demand_id, Permission.CONVENE)
    if standing.demand.kind not in kinds:
        raise refusal("demand.wrong-kind")
    if standing.stage == "gathering":
        raise refusal("demand.not-reached", standing.support.portion.article, needed=standing.support.needed)
    if standing.stage != "submitted":
        raise refusal("trigger.unconfirmed" if standing.stage == "reported" else "demand.finished")
    return standing


async def unanswered(ctx: Context, demand_id: int) -> DemandStatus:
    standing = await pending(ctx, demand_id, "meeting")
    if standing.demand.replied_on:
        raise refusal("demand.replied", day=standing.demand.replied_on)
    return standing


async def reply(
    ctx: Context, demand_id: int, agreed: bool, text: str, day: date | None = None
) -> DemandStatus:
    """`text` gives the arrangements or the reasons. A late reply is recorded, and shown as late."""
    demand, news = (await unanswered(ctx, demand_id)).demand, "agreed" if agreed else "refused"
    text, day = starting.checked(text), starting.past_day(ctx, day, demand.day)
    demand = await starting.change(
        ctx, demand, f"demand.deed.{news}", agreed=agreed, reply=text, replied_on=day
    )
    await tell_signers(ctx, demand, news)
    return await status_of(ctx, demand)


def proposers(standing: DemandStatus, *, with_share: bool) -> Text:
    """As an announcement names them. A signer who had sold everything by submission is no proposer."""
    demand, support = standing.demand, standing.support
    if demand.party:
        return Text(zh=demand.party_name)

    def worded(t: Translator) -> str:
        names = t("word.list-separator").join(each.name for each in support.signatures if each.votes)
        share = percent(support.votes, support.whole)
        return t("demand.proposers", names=names, votes=support.votes, percent=share) if with_share else names

    zh, en = (worded(Translator(each).about(standing.governing.rulebook)) for each in (CHINESE, ENGLISH))
    return Text(zh=zh, en=en)


async def possible_answers(ctx: Context, demand_id: int) -> tuple[DemandStatus, list[StoredMeeting]]:
    standing = await pending(ctx, demand_id, "meeting", "trigger")
    passed_over = standing.right or standing.may_appeal or standing.demand.appealed_on
    if (due := standing.clock("reply")) and due.done is None and not passed_over:
        raise refusal("demand.reply-first", due.article, last=due.last)
    since = standing.demand.day or standing.today
    found = await meetings.of_bodies(ctx.tx, [standing.body.id])
    return standing, [
        each for each in found if each.status != "cancelled" and each.details.starts.date() >= since
    ]


async def link_meeting(
    ctx: Context, demand_id: int, meeting_id: int, *, self_convened: bool = False
) -> DemandStatus:
    """A meeting that the proposers convene gets their names as its convener, so it must still be a draft."""
    standing, possible = await possible_answers(ctx, demand_id)
    demand, meeting = standing.demand, await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    if meeting.body_id != demand.body_id:
        raise refusal("demand.other-body")
    if meeting not in possible:
        raise refusal("demand.cannot-answer", first=demand.day)
    if (demand.meeting_id, demand.self_convened) == (meeting.id, self_convened):
        return standing
    if self_convened:
        require_right(standing)
        if meeting.status != "draft":
            raise refusal("meeting.already-published")
        facts = {"convener": proposers(standing, with_share=False), "convened_by": demand.party or "holders"}
        await change_details(ctx, meeting, meeting.details.model_copy(update=facts), "convener")
    demand = await starting.change(
        ctx, demand, "demand.deed.linked", meeting_id=meeting.id, self_convened=self_convened
    )
    await tell_signers(ctx, demand, "linked")
    return await status_of(ctx, demand)


def require_right(standing: DemandStatus) -> None:
    rulebook = standing.governing.rulebook
    if standing.demand.kind == "trigger":
        raise refusal("trigger.needs-demand", rulebook.demands.article)
    if standing.right:
        require_long_holding(standing)
        return
    require_appeal_made(standing)
    running = [each.last for each in standing.clocks if each.done is None and each.last >= standing.today]
    if rulebook.demands.self_convening and running:
        raise refusal("demand.no-right.yet", rulebook.demands.self_convening, last=min(running))
    after_event = rulebook.triggers.holders_convene_after
    raise refusal(
        "demand.no-right.none", after_event.article if after_event else rulebook.demands.self_convening
    )


async def put_on_agenda(ctx: Context, demand_id: int, matter: str = "general") -> DemandStatus:
    standing = await pending(ctx, demand_id, "proposal")
    demand = standing.demand
    addition = Addition(
        title=typed_text(demand.title),
        text=typed_text(demand.text),
        matter=matter,
        proposer=proposers(standing, with_share=True),
        submitted=demand.day or standing.today,
    )
    await amend(ctx, standing.governing.id, addition)
    demand = await starting.change(
        ctx, demand, "demand.deed.tabled", status="tabled", replied_on=standing.today
    )
    await tell_signers(ctx, demand, "tabled")
    return await status_of(ctx, demand)


def may_close(standing: DemandStatus) -> bool:
    """What holders signed for a meeting gets a reply, and what they are still signing is theirs."""
    demand = standing.demand
    if demand.kind in ("trigger", "delay") or demand.in_writing:
        return standing.is_live
    return demand.kind == "proposal" and standing.stage == "submitted"


async def closable(ctx: Context, demand_id: int) -> DemandStatus:
    standing = await staffed_demand(ctx, demand_id, Permission.CONVENE)
    if not may_close(standing):
        raise refusal("demand.not-closable" if standing.is_live else "demand.finished")
    return standing


async def close(ctx: Context, demand_id: int, reason: str) -> DemandStatus:
    standing = await closable(ctx, demand_id)
    demand = standing.demand
    demand = await starting.change(
        ctx, demand, "demand.deed.closed", status="closed", closing_reason=starting.checked(reason)
    )
    if demand.kind == "trigger" and standing.right:  # every holder was told of that right
        await broadcast_once(ctx, standing.governing, event("demand-news", demand.id, "closed"))
    else:
        await tell_signers(ctx, demand, "closed")
    return await status_of(ctx, demand)
