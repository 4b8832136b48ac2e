"""When a published meeting may be called off."""

from bot.i18n import CHINESE, Translator
from bot.store.tables.common import meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.amendments.feedback import turnout_of
from bot.usecases.common.context import Context
from bot.usecases.common.entries import MinuteEntry
from bot.usecases.common.ledger import record, signature
from bot.usecases.common.stored_values import CANCELLED_INQUORATE
from rules.amendments import Ground
from rules.change_limits import change_article, change_deadline, consent_to_change, require_unfinished
from rules.findings import Finding, Refused, finding, refusal


class _TooFewComing(Finding):
    """A cancellation on this ground leaves the proposals open to a reconvened meeting."""


def exceptions_at(meeting: StoredMeeting) -> dict[Ground, str]:
    """The grounds that know no deadline, each with its article."""
    changes = meeting.rulebook.changes
    articles: dict[Ground, str | None] = {
        "lapsed": changes.cancel_if_lapsed,
        "inquorate": changes.cancel_if_inquorate,
    }
    return {ground: article for ground, article in articles.items() if article}


async def grounds_for(ctx: Context, meeting: StoredMeeting, ground: Ground) -> Finding:
    """What allows the cancellation. Nothing does once voting is over, as staff may have seen the tally."""
    sitting, exceptions = meeting.sitting, exceptions_at(meeting)
    require_unfinished(sitting, ctx.now)
    if sitting.objection:
        return finding("amend.ground.objection", sitting.objection.article)
    if ground == "inquorate":
        return await _too_few_coming(ctx, meeting)
    if ground in exceptions:
        return finding("amend.ground.lapsed", exceptions[ground])
    last = change_deadline(sitting)
    if article := consent_to_change(sitting, ctx.now):
        return finding("consent.ground", article)
    if last is None:
        return finding("company.no-deadline")
    if ctx.today > last.day:
        raise Refused(
            finding("amend.too-late-to-cancel", last.article, last=last.day),
            *(finding(f"amend.still-possible.{each}", article) for each, article in exceptions.items()),
        )
    return finding("amend.ground.in-time", last.article, last=last.day)


async def cancel(ctx: Context, meeting: StoredMeeting, grounds: Finding) -> None:
    """Feedback is not in the ledger, so the figures relied on are written there."""
    text = Translator(CHINESE, ctx.vocabulary).explain(grounds)
    ground = CANCELLED_INQUORATE if isinstance(grounds, _TooFewComing) else grounds.code
    await record(ctx, meeting, MinuteEntry(topic="remark", text=text, ground=ground, **signature(ctx)))
    await meetings.update(ctx.tx, meeting.id, status="cancelled")


async def _too_few_coming(ctx: Context, meeting: StoredMeeting) -> Finding:
    details, article = meeting.details, exceptions_at(meeting).get("inquorate")
    if article is None or meeting.rulebook.quorum is None:
        raise refusal("amend.no-such-ground", change_article(meeting.sitting))
    if details.feedback_by is None or not details.may_cancel:
        raise refusal("amend.not-warned", article)
    if ctx.today <= details.feedback_by:
        raise refusal("amend.feedback-open", article, last=details.feedback_by)
    turnout = await turnout_of(ctx, meeting.id)
    if await meetings.find(ctx.tx, meeting.id) != meeting:  # while a long ledger was read
        raise refusal("amend.changed-since")
    figures = {"coming": turnout.coming, "needed": turnout.needed}
    if not turnout.falls_short:
        raise refusal("amend.enough-coming", article, **figures)
    return _TooFewComing.of(finding("amend.ground.inquorate", article, **figures))
