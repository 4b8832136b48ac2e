"""Recording who has no vote, and lifting it."""

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import paged
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.tables.values import read_number
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, may, staffed_meeting
from bot.usecases.registers import exclusions
from bot.wording.blocks import shorten
from bot.wording.common import exclusion_lines
from bot.wording.phrases import proposal_line
from rules.findings import refusal
from rules.rulebook import ExclusionReason

routes = Routes(figure_prompts={"exclude-part"})


class ExclusionForm(StoredForm, kind="Subject"):
    meeting_id: int
    account: str
    votes: int | None = None


@routes.on("tap", "exclusions")
async def overview(turn: Turn, meeting_id: int) -> Screen:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    lines = exclusion_lines(t, meeting.details, await exclusions.named_holders(turn.ctx, meeting_id))
    screen = Screen().heading(t.cite(t("exclusion.title"), meeting.rulebook.no_vote.article))
    screen.text(*(lines or [t("exclusion.none")]))
    if meeting.status != "announced" and await may(turn.ctx, meeting.body_id, Permission.CLERK):
        screen.row(turn.button("exclusion.button.add", "exclude", meeting_id, tone="primary"))
        if lines:
            screen.row(turn.button("exclusion.button.lift", "restore", meeting_id))
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "exclude")
async def ask_account(turn: Turn, meeting_id: int) -> Screen:
    await exclusions.meeting_to_exclude_from(turn.ctx, meeting_id)
    return turn.ask(Screen().text(turn.t("exclusion.ask-account")), "text", "exclude", meeting_id)


@routes.on("answer", "exclude")
async def account_given(turn: Turn, text: str, meeting_id: int) -> Screen:
    return await _ask_reason(turn, ExclusionForm(meeting_id=meeting_id, account=shorten(text, 100)))


async def _ask_reason(turn: Turn, form: ExclusionForm) -> Screen:
    t, holder = turn.t, await exclusions.holder_to_exclude(turn.ctx, form.meeting_id, form.account)
    meeting = await exclusions.meeting_to_exclude_from(turn.ctx, form.meeting_id)
    form_id = await turn.keep(form)
    screen = Screen().heading(t("eligibility.holder", name=holder.name, accounts=holder.accounts))
    screen.text(t("eligibility.holding", holding=holder.holding))
    screen.text(
        t("exclusion.ask-reason.part", votes=form.votes) if form.votes else t("exclusion.ask-reason.whole")
    )
    reasons = meeting.rulebook.no_vote.reasons
    screen.grid(worded_button(t.figure(each, "reason"), "exclude-as", form_id, each) for each in reasons)
    if form.votes is None:
        screen.row(
            turn.button("exclusion.button.one-proposal", "recuse", form_id),
            turn.button("exclusion.button.part", "exclude-part", form_id),
        )
    return screen.row(turn.button("home.button.cancel", "exclusions", meeting.id))


@routes.on("tap", "exclude-part")
async def ask_votes(turn: Turn, form_id: int) -> Screen:
    await turn.form(ExclusionForm, form_id)
    return turn.ask(Screen().text(turn.t("exclusion.ask-votes")), "text", "exclude-part", form_id)


@routes.on("answer", "exclude-part")
async def votes_given(turn: Turn, text: str, form_id: int) -> Screen:
    votes = read_number(text)
    if votes is None or votes.denominator != 1 or votes <= 0:
        raise refusal("desk.not-whole-number", value=shorten(text))
    form = await turn.form(ExclusionForm, form_id)
    return await _ask_reason(turn, form.model_copy(update={"votes": int(votes)}))


@routes.on("tap", "exclude-as")
async def exclude(turn: Turn, form_id: int, reason: ExclusionReason) -> Screen:
    form = await turn.form(ExclusionForm, form_id)
    await exclusions.exclude(turn.ctx, form.meeting_id, form.account, reason, form.votes)
    await turn.use_up(form_id)
    return (await overview(turn, form.meeting_id)).in_place()


@routes.on("tap", "recuse")
async def ask_proposal(turn: Turn, form_id: int, page: int = 0) -> Screen:
    meeting = await exclusions.meeting_to_exclude_from(
        turn.ctx, (await turn.form(ExclusionForm, form_id)).meeting_id
    )
    shown, turners = paged(turn, list(enumerate(meeting.details.proposals)), page, "recuse", form_id)
    offers = (
        worded_button(proposal_line(turn.t, each, 40), "recuse-from", form_id, index) for index, each in shown
    )
    return Screen().text(turn.t("exclusion.ask-proposal")).grid(offers).row(*turners).in_place()


@routes.on("tap", "recuse-from")
async def recuse(turn: Turn, form_id: int, index: int) -> Screen:
    form = await turn.form(ExclusionForm, form_id)
    meeting = await exclusions.meeting_to_exclude_from(turn.ctx, form.meeting_id)
    await exclusions.recuse(turn.ctx, meeting.id, form.account, item_at(list(meeting.sitting.agenda), index))
    await turn.use_up(form_id)
    return (await overview(turn, meeting.id)).in_place()


@routes.on("tap", "restore")
async def ask_whom_to_restore(turn: Turn, meeting_id: int) -> Screen:
    await exclusions.meeting_to_exclude_from(turn.ctx, meeting_id)
    return turn.ask(Screen().text(turn.t("exclusion.ask-restore")), "text", "restore", meeting_id)


@routes.on("answer", "restore")
async def restore(turn: Turn, text: str, meeting_id: int) -> list[Screen]:
    await exclusions.restore(turn.ctx, meeting_id, shorten(text, 100))
    return [Screen().success(turn.t("exclusion.restored")), await overview(turn, meeting_id)]
