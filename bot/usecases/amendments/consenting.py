"""A change that takes effect only when all who attend have agreed, from their phones or as staff record."""

from collections.abc import Iterable, Sequence

from bot.i18n import CHINESE, Translator
from bot.store.tables import amendments
from bot.store.tables.amendments import Answer, ConsentAnswer, ConsentState
from bot.store.tables.people import links
from bot.usecases.amendments import amending
from bot.usecases.amendments.consent_status import (
    AMENDMENT,
    Consent,
    Member,
    as_asker,
    consent_numbered,
    latest_consent,
    present_in_person,
)
from bot.usecases.common.access import Permission, log_action, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.minutes import minute
from bot.usecases.common.notify import event, tell, tell_staff
from bot.usecases.common.seats import own_seats
from rules.amendments import Addition, Amendment, Rewording, Withdrawal
from rules.findings import Finding, Refused, finding, refusal


async def ask(
    ctx: Context, meeting_id: int, amendment: Amendment, reason: str = "", edition: int | None = None
) -> Consent:
    """One at a time, so that what members agree to is what then changes."""
    plan = await amending.plan(ctx, meeting_id, amendment)
    if edition not in (None, plan.edition) or plan.consent is None:
        raise refusal("amend.changed-since")
    if plan.meeting.register_id is None:
        raise refusal("company.no-members")
    earlier = await latest_consent(ctx, meeting_id)
    if earlier and earlier.plan:
        raise refusal("consent.one-at-a-time")
    if earlier and earlier.request.state == "open":
        await amendments.close_request(ctx.tx, earlier.request.id, "withdrawn")
    request = await amendments.add_request(
        ctx.tx,
        meeting_id=meeting_id,
        amendment=AMENDMENT.dump_json(amendment).decode(),
        reason=amending.checked_reason(plan.meeting, amendment, reason),
        asked_by=ctx.actor.id,
        asked_at=ctx.now,
    )
    await log_action(ctx, plan.meeting, "consent.deed.asked")
    consent = await consent_numbered(ctx, request.id)
    await _tell_members(
        ctx, consent, [each for each in consent.members if each.position == "awaited"], "asked"
    )
    return consent


async def own_members(ctx: Context, consent: Consent) -> list[Member]:
    keys = {seat.holder.key for seat in (await own_seats(ctx, consent.meeting))[0]}
    return [each for each in consent.members if each.seat.holder.key in keys]


async def answer(ctx: Context, request_id: int, given: Answer) -> Consent:
    consent = _require_open(await consent_numbered(ctx, request_id))
    mine = await own_members(ctx, consent)
    if not mine:
        raise refusal("company.members-only")
    return await _take(ctx, consent, mine, given, by_staff=False)


async def record_answers(ctx: Context, request_id: int, accounts: Sequence[str], given: Answer) -> Consent:
    """What staff heard in the room or by telephone. A member's own answer is theirs alone to change."""
    consent = await staffed_consent(ctx, request_id, Permission.CLERK)
    by_account = {account: each for each in consent.members for account in each.seat.holder.accounts}
    for account in accounts:
        member = by_account.get(account)
        if member is None:
            raise refusal("exclusion.not-on-register", account=account)
        if member.position in ("agree", "absent") and not member.by_staff:
            raise refusal("consent.answered-in-person", name=member.seat.holder.name)
    await log_action(ctx, consent.meeting, f"consent.deed.{given}", " ".join(accounts))
    return await _take(ctx, consent, [by_account[each] for each in accounts], given, by_staff=True)


async def withdraw(ctx: Context, request_id: int) -> Consent:
    consent = await staffed_consent(ctx, request_id, Permission.CONVENE)
    await log_action(ctx, consent.meeting, "consent.deed.withdrawn")
    return await _close(ctx, consent, "withdrawn")


async def staffed_consent(ctx: Context, request_id: int, duty: Permission) -> Consent:
    consent = await consent_numbered(ctx, request_id)
    await staffed_meeting(ctx, consent.meeting.id, duty)
    return _require_open(consent)


def subject_of(amendment: Amendment) -> Finding:
    facts: dict[str, object] = {}
    if isinstance(amendment, Addition):
        facts = {"title": amendment.title}
    elif isinstance(amendment, Rewording | Withdrawal):
        facts = {"proposal": amendment.proposal}
    return Finding(f"consent.subject.{amendment.kind}", None, facts)


def _require_open(consent: Consent) -> Consent:
    if consent.request.state != "open":
        raise refusal(f"consent.state.{consent.request.state}")
    if consent.plan is None:
        raise Refused(finding("consent.lapsed"), *consent.obstacles)
    return consent


async def _take(
    ctx: Context, consent: Consent, members: list[Member], given: Answer, *, by_staff: bool
) -> Consent:
    for member in members:
        holder = member.seat.holder
        if given == "absent" and present_in_person(member.seat):
            raise refusal("consent.is-present", name=holder.name)
        await amendments.save_answer(
            ctx.tx, ConsentAnswer(consent.request.id, holder.account, given, by_staff)
        )
    consent = await consent_numbered(ctx, consent.request.id)
    if consent.plan and consent.names("object"):
        await _minute(ctx, consent, "consent.minute.refused", names=consent.names("object"))
        return await _close(ctx, consent, "refused")
    if consent.plan and consent.unanimous:
        asker = await as_asker(ctx, consent.request)
        recorded = [each for each in consent.members if each.by_staff]
        await _minute(
            asker,
            consent,
            "consent.minute.agreed",
            names=consent.names("agree"),
            away=[*consent.names("absent"), *consent.names("represented")] or finding("consent.nobody"),
            recorded=[each.seat.holder.name for each in recorded] or finding("consent.nobody"),
        )
        await amending.enact(asker, consent.plan, consent.request.reason)
        return await _close(ctx, consent, "agreed")
    return consent


async def _close(ctx: Context, consent: Consent, state: ConsentState) -> Consent:
    await amendments.close_request(ctx.tx, consent.request.id, state)
    if state != "agreed":  # members get the change itself
        await _tell_members(ctx, consent, consent.members, "closed")
    if state != "withdrawn":
        await tell_staff(
            ctx, consent.meeting.body_id, Permission.CLERK, event("consent", consent.request.id, "closed")
        )
    return await consent_numbered(ctx, consent.request.id)


async def _tell_members(ctx: Context, consent: Consent, members: Iterable[Member], news: str) -> None:
    people = {
        link.person_id
        for each in members
        for link in await links.to_holder(ctx.tx, consent.meeting.body_id, each.seat.holder)
    }
    await tell(ctx, people - {ctx.actor.id}, event("consent", consent.request.id, news))


async def _minute(ctx: Context, consent: Consent, key: str, **figures: object) -> None:
    article = consent.plan.consent if consent.plan else None
    sentence = finding(key, article, subject=subject_of(consent.amendment), **figures)
    text = Translator(CHINESE).about(consent.meeting.rulebook).explain(sentence)
    await minute(ctx, consent.meeting, "remark", text=text, ground=key)
