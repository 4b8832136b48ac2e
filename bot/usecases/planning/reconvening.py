"""Drafting the meeting that follows one without a quorum (4.3.8)."""

from dataclasses import dataclass, replace
from datetime import date

from bot.store.engine.database import Transaction
from bot.store.tables import planning
from bot.store.tables.common import meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.planning import Lineage
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.ledger import change_details
from bot.usecases.planning import missed_quorums
from bot.usecases.planning.drafting import own_draft, with_closures
from bot.usecases.registers.named_accounts import inherited
from rules.basics import Text
from rules.findings import refusal
from rules.meeting import Reconvening, Sitting
from rules.planning import ORDINARY, RECONVENED, planned, revised
from rules.reconvening import stated_run


@dataclass(frozen=True)
class ReconvenedMeeting:
    previous: StoredMeeting
    sitting: Sitting  # the next meeting, with the old one's dates and title as yet


async def awaits_reconvening(tx: Transaction, meeting: StoredMeeting) -> bool:
    undecided = await missed_quorums.left_undecided(tx, meeting)
    return bool(undecided) and await missed_quorums.successor_of(tx, meeting) is None


async def reconvening_of(ctx: Context, meeting_id: int) -> ReconvenedMeeting:
    previous = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    quorum, article = previous.rulebook.quorum, previous.rulebook.articles.reconvening
    if quorum is None:
        raise refusal("reconvene.no-quorum-rule")
    if previous.status not in ("announced", "cancelled"):
        raise refusal("reconvene.not-over", article)
    if successor := await missed_quorums.successor_of(ctx.tx, previous):
        raise refusal("reconvene.already", article, meeting=successor.id)
    undecided = await missed_quorums.left_undecided(ctx.tx, previous)
    if not undecided:
        raise refusal("reconvene.nothing-left", article)
    procedure = RECONVENED if RECONVENED in previous.rulebook.procedures else ORDINARY
    sitting = revised(
        previous.sitting,
        procedure=procedure,
        proposals=tuple(each.model_copy(update={"submitted": None, "announced": None}) for each in undecided),
        suspensions=(),
        adjournments=(),
        may_cancel=False,
        **dict.fromkeys(("grounds", "reconvening", "feedback_by", "solicitation")),
    )
    sitting = await inherited(ctx.tx, sitting, previous)
    runs = await missed_quorums.live_runs(ctx.tx, _lineage(0, previous, sitting), sitting.meeting)
    sitting = replace(sitting, meeting=missed_quorums.with_runs(sitting.meeting, runs))
    return ReconvenedMeeting(previous, await with_closures(ctx, previous.body_id, sitting))


async def reconvene(
    ctx: Context, meeting_id: int, day: date, title: Text, statements: Reconvening | None
) -> StoredMeeting:
    reconvened = await reconvening_of(ctx, meeting_id)
    sitting = revised(planned(reconvened.sitting, day, ctx.today), title=title, reconvening=statements)
    draft = await meetings.add(ctx.tx, reconvened.previous.body_id, sitting)
    await planning.save_lineage(ctx.tx, _lineage(draft.id, reconvened.previous, sitting))
    await log_action(ctx, draft, "reconvene.deed.drafted", str(meeting_id))
    return draft


async def vouch(ctx: Context, meeting_id: int, statement: str) -> None:
    """The trustee's word that earlier meetings were held elsewhere. Publishing puts it in the ledger."""
    draft = await own_draft(ctx, meeting_id)
    if not await missed_quorums.unbacked_claims(ctx.tx, draft):
        raise refusal("reconvene.nothing-to-state")
    if not statement.strip():
        raise refusal("input.empty")
    vouched = {each.id: stated_run(draft.details, each) for each in draft.details.proposals}
    lineage = await planning.lineage_of(ctx.tx, draft.id)
    signed = f"{ctx.actor.name}: {statement.strip()}"
    await planning.save_lineage(ctx.tx, replace(lineage, vouched=vouched, statement=signed))
    await log_action(ctx, draft, "reconvene.deed.vouched", statement.strip())


async def keep_to_records(ctx: Context, meeting_id: int) -> None:
    draft = await own_draft(ctx, meeting_id)
    lineage = replace(await planning.lineage_of(ctx.tx, draft.id), vouched={}, statement="")
    await planning.save_lineage(ctx.tx, lineage)
    recorded = await missed_quorums.live_runs(ctx.tx, lineage, draft.details)
    await change_details(ctx, draft, missed_quorums.with_runs(draft.details, recorded), "edited")
    await log_action(ctx, draft, "draft.deed.edited")


def _lineage(meeting_id: int, previous: StoredMeeting, sitting: Sitting) -> Lineage:
    return Lineage(meeting_id, previous.id, {key: key for key in sitting.agenda})
