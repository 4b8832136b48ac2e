"""A meeting from its draft to its published notice."""

from dataclasses import dataclass, replace

from bot.store.tables import planning
from bot.store.tables.common import bodies, meetings, staff
from bot.store.tables.common.bodies import Body
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers import registers
from bot.usecases.common.access import Permission, log_action, require, staffed_bodies, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.ledger import change_details
from bot.usecases.common.notify import broadcast_once, event
from bot.usecases.common.stored_values import DraftFromFile
from bot.usecases.planning import failed_proposals, missed_quorums
from bot.usecases.registers.loading import record_register
from rules.admissibility import ProposalBarred
from rules.basics import Text
from rules.deadlines import voting_end
from rules.findings import Finding, Refused, finding, refusal
from rules.meeting import Sitting
from rules.objection_period import with_whole_period
from rules.planning import coherent, needs_grounds, with_calendar, with_notice
from rules.schedule import check_schedule, notice_gaps


async def require_convener(ctx: Context) -> None:
    if not (ctx.actor.may_add_bodies or await staffed_bodies(ctx, Permission.CONVENE)):
        raise refusal("meeting.trustees-only")


async def create_meeting(ctx: Context, sitting: Sitting, *, inherits: bool = False) -> StoredMeeting:
    """A draft may break the schedule: that stops its publishing, not its saving."""
    await require_convener(ctx)
    body = await _body_for(ctx, sitting)
    meeting = await meetings.add(ctx.tx, body.id, await with_closures(ctx, body.id, sitting))
    await log_action(ctx, meeting, DraftFromFile.CREATED.value)
    if inherits and (accounts := sitting.meeting.named_accounts()):
        await log_action(ctx, meeting, "register.deed.inherited", " ".join(accounts))
    return await change_details(
        ctx, meeting, await missed_quorums.trace(ctx.tx, meeting, meeting.details), "created"
    )


async def with_closures(ctx: Context, body_id: int, sitting: Sitting) -> Sitting:
    closures = await planning.closures_of(ctx.tx, body_id)
    return with_calendar(sitting, closures, await planning.make_up_days_of(ctx.tx, body_id))


async def _body_for(ctx: Context, sitting: Sitting) -> Body:
    code, kind = sitting.meeting.security_code, sitting.rulebook.body
    ctx.vocabulary.follow(sitting.rulebook)
    if code is None:
        raise refusal("meeting.code-missing")
    if body := await bodies.find(ctx.tx, kind, code):
        await require(ctx, body.id, Permission.CONVENE)
        return body
    if not ctx.actor.may_add_bodies:
        raise refusal("meeting.new-body-refused", code=code)
    name = sitting.meeting.security_name or sitting.meeting.issuer or Text(zh=code)
    body = await bodies.add(ctx.tx, kind, code, name)
    if not ctx.by_operator:
        await staff.appoint(ctx.tx, body.id, ctx.actor.id, "trustee")
    return body


async def own_draft(ctx: Context, meeting_id: int) -> StoredMeeting:
    meeting = await staffed_meeting(ctx, meeting_id, Permission.CONVENE)
    if meeting.status != "draft":
        raise refusal("meeting.already-published")
    return meeting


async def replace_draft(ctx: Context, meeting_id: int, sitting: Sitting) -> StoredMeeting:
    """Exclusions and recusals are kept unless the new file gives its own: staff may have recorded them."""
    old = await own_draft(ctx, meeting_id)
    if (sitting.meeting.security_code, sitting.rulebook.body) != (
        old.details.security_code,
        old.rulebook.body,
    ):
        raise refusal("meeting.code-changed", code=old.details.security_code)
    named = {each.account for each in sitting.meeting.excluded}
    kept = tuple(each for each in old.details.excluded if each.account not in named)
    recused = {each.id: each.recused for each in old.details.proposals}
    proposals = tuple(
        each
        if "recused" in each.model_fields_set
        else each.model_copy(update={"recused": recused.get(each.id, ())})
        for each in sitting.meeting.proposals
    )
    details = sitting.meeting.model_copy(
        update={"excluded": sitting.meeting.excluded + kept, "proposals": proposals}
    )
    await log_action(ctx, old, DraftFromFile.REPLACED.value)
    return await _save(ctx, old, replace(sitting, meeting=await missed_quorums.trace(ctx.tx, old, details)))


async def edit_draft(ctx: Context, meeting_id: int, sitting: Sitting) -> StoredMeeting:
    old = await own_draft(ctx, meeting_id)
    if coherent(sitting) == old.sitting:
        return old
    await log_action(ctx, old, "draft.deed.edited")
    return await _save(
        ctx, old, replace(sitting, meeting=await missed_quorums.follow_edit(ctx.tx, old, sitting.meeting))
    )


async def _save(ctx: Context, old: StoredMeeting, sitting: Sitting) -> StoredMeeting:
    before, after = old.details, sitting.meeting
    same_register = (after.record_date, after.outstanding) == (before.record_date, before.outstanding)
    register_id = old.register_id if same_register else None
    sitting = await with_closures(ctx, old.body_id, sitting)
    return await meetings.update(ctx.tx, old.id, sitting, register_id=register_id)


async def discard_draft(ctx: Context, meeting_id: int) -> None:
    meeting = await own_draft(ctx, meeting_id)
    await meetings.update(ctx.tx, meeting.id, status="discarded")
    await log_action(ctx, meeting, "meeting.deed.discarded")


@dataclass(frozen=True)
class Readiness:
    """Whether a draft may be published today."""

    sitting: Sitting  # with the notice date and objection period that it would have
    faults: list[Finding]
    warnings: list[Finding]
    # Today is too late, but the file's own date was not: the exchange may have carried the notice then.
    if_disclosed: bool
    unbacked: bool = False  # among the faults are earlier meetings of which there is no record


def readiness(ctx: Context, meeting: StoredMeeting, *, disclosed: bool = False) -> Readiness:
    sitting, today = meeting.sitting, ctx.today
    if today > sitting.meeting.notice_date and not disclosed:
        sitting = with_notice(sitting, today)
    report = check_schedule(sitting)
    faults = report.violations + notice_gaps(sitting)
    # Unless holders had the notice elsewhere, each way of voting that it offers must still be open.
    offered = () if disclosed else (sitting.meeting.voting_closes, sitting.meeting.ends)
    if ctx.now > (closed := min([voting_end(sitting), *filter(None, offered)])):
        faults.append(finding("meeting.voting-over", closed=closed))
    warnings, rulebook = list(report.warnings), sitting.rulebook
    if sitting.procedure.grounds and sitting.meeting.grounds is None:
        faults.append(finding("company.grounds-needed", sitting.procedure.grounds))
    elif needs_grounds(sitting.meeting) and sitting.meeting.grounds is None:
        warnings.append(finding("draft.no-grounds"))
    if any(isinstance(each, ProposalBarred) for each in faults):
        faults.append(finding("company.say-what-changed"))
    if rulebook.proxy.colleagues and not sitting.meeting.independent:
        warnings.append(finding("company.no-independents", rulebook.proxy.colleagues.limits_article))
    if_disclosed = bool(faults) and not disclosed and not readiness(ctx, meeting, disclosed=True).faults
    return Readiness(with_whole_period(sitting), faults, warnings, if_disclosed)


async def review(ctx: Context, meeting: StoredMeeting, *, disclosed: bool = False) -> Readiness:
    """The draft's readiness, with what it says of earlier meetings held against the records."""
    ready = readiness(ctx, await failed_proposals.as_it_would_stand(ctx.tx, meeting), disclosed=disclosed)
    if claims := await missed_quorums.unbacked_claims(ctx.tx, meeting):
        return replace(ready, faults=ready.faults + claims, if_disclosed=False, unbacked=True)
    return ready


async def publish(ctx: Context, meeting_id: int, *, disclosed: bool = False) -> int:
    """Returns how many people get the notice.

    `disclosed` is the trustee's recorded statement that it came out elsewhere on the file's `notice_date`.
    """
    draft = await own_draft(ctx, meeting_id)
    ready = await review(ctx, draft, disclosed=disclosed)
    if ready.faults:
        raise Refused(*ready.faults)
    details = ready.sitting.meeting
    meeting = await meetings.update(ctx.tx, draft.id, status="published", published_at=ctx.now)
    earlier = details.notice_date < ctx.today
    statement = (await planning.lineage_of(ctx.tx, draft.id)).statement
    meeting = await change_details(
        ctx, meeting, details, "disclosed-earlier" if earlier else "published", statement
    )
    # With no list of its own, it takes the latest.
    if meeting.rulebook.record_date is None and not meeting.register_id:
        latest = (await bodies.get(ctx.tx, meeting.body_id)).register_id
        meeting = await meetings.update(ctx.tx, meeting.id, register_id=latest)
    if meeting.register_id:
        register = await registers.get(ctx.tx, meeting.register_id)
        await record_register(ctx, meeting, replace(register, purpose="record"))
    if details.security_name:
        await bodies.rename(ctx.tx, meeting.body_id, details.security_name)
    await log_action(ctx, meeting, "meeting.deed.disclosed-earlier" if earlier else "meeting.deed.published")
    return await broadcast_once(ctx, meeting, event("notice", meeting.id)) or 0
