"""Appointing the trustee to sue after the meeting: a holder from their phone, or staff from a letter."""

from datetime import date

from bot.chat.common.picker import paged, pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.questions import Dialogue, into
from bot.chat.routes import Offer, Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, may, own_meetings, role_in, staffed_meeting
from bot.usecases.common.minutes import words
from bot.usecases.deferral.on_request import key_of, proposal_keyed
from bot.usecases.results import litigation
from bot.usecases.results.conditions import past_day
from bot.usecases.results.litigation import takes_authorisations
from bot.wording.phrases import proposal_line
from bot.wording.results import authorisation_lines

routes = Routes(confirmations={"authority-give:*"})

routes.offer(
    Offer("holder", "litigation.button.mine", "authority-mine", when=takes_authorisations),
    Offer("papers", "litigation.button.desk", "authority-desk", when=takes_authorisations),
)


class AuthorisationForm(StoredForm, kind="AuthorityForm"):
    meeting_id: int
    proposal: str
    account: str


class LetterForm(AuthorisationForm, kind="LetterForm"):
    day: date
    reference: str = ""


class StrikeAuthorisationForm(StoredForm, kind="StrikingForm"):
    meeting_id: int
    number: int
    reason: str


own_authorisation = Dialogue(routes, AuthorisationForm)
letter = Dialogue(routes, LetterForm)


@routes.on("tap", "authority-mine")
async def choose_meeting(turn: Turn) -> Reply:
    meetings = await own_meetings(turn.ctx)
    return await pick_meeting(
        turn, list(filter(takes_authorisations, meetings)) or meetings[:1], "authority-at", own
    )


@routes.on("tap", "authority-at")
async def own(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, (meeting, standings) = turn.t, await litigation.own_statuses(turn.ctx, meeting_id)
    shown, turners = paged(turn, standings, page, "authority-at", meeting_id)
    screen = Screen().heading(t("litigation.title", title=meeting.details.title))
    screen.text(t.cite(t("litigation.about"), meeting.rulebook.articles.later_authority))
    for place, each in enumerate(shown):
        name = each.holder.name
        if not place or each.proposal != shown[place - 1].proposal:
            screen.heading(proposal_line(t, each.proposal, 120))
        if each.voted_for:
            screen.success(t("litigation.voted-for", name=name))
        elif each.later:
            screen.success(t("litigation.given", name=name, day=each.later.day))
        else:
            form = AuthorisationForm(
                meeting_id=meeting_id, proposal=each.proposal.id, account=each.holder.account
            )
            label = t("litigation.button.give", proposal=each.proposal.id, name=name)
            screen.text(t("litigation.not-given", name=name))
            screen.row(worded_button(label, "authority-check", await turn.keep(form)))
    return screen.row(*turners).row(turn.button("home.button.home", "home"))


@routes.on("tap", "authority-check")
async def check(turn: Turn, form_id: int) -> Screen:
    t, form = turn.t, await turn.form(AuthorisationForm, form_id)
    meeting, mine = await litigation.own_to_give(turn.ctx, form.meeting_id, form.proposal, form.account)
    holder, proposal = mine.holder, mine.proposal
    screen = Screen().heading(proposal_line(t, proposal))
    screen.text(*([t.figure(proposal.text)] if proposal.text else []))
    screen.gap().text(
        t("litigation.statement", name=holder.name, account=holder.account, bonds=holder.holding)
    )
    return screen.warning(t.cite(t("litigation.costs"), meeting.rulebook.articles.later_authority)).row(
        turn.button("litigation.button.confirm", "authority-give", form_id, tone="primary"),
        turn.button("home.button.back", "authority-at", meeting.id),
    )


@own_authorisation.confirm("authority-give")
async def give(turn: Turn, form: AuthorisationForm) -> Screen:
    given = await litigation.give(turn.ctx, form.meeting_id, form.proposal, form.account)
    return (await card(turn, form.meeting_id, given.id)).in_place()


@routes.on("tap", "authority")
@routes.on("event", "authority")
async def card(turn: Turn, meeting_id: int, number: int) -> Screen:
    t, (meeting, given) = turn.t, await litigation.authorisation_numbered(turn.ctx, meeting_id, number)
    screen = Screen().heading(t("litigation.title", title=meeting.details.title))
    screen.text(*authorisation_lines(t, given))
    role = await role_in(turn.ctx, meeting.body_id)
    if role is None:
        return screen.note(t("litigation.to-withdraw")).row(turn.button("home.button.home", "home"))
    if Permission.CONVENE.allows(role) and not given.struck_at:
        screen.row(turn.button("litigation.button.strike", "authority-strike", meeting_id, number))
    return screen.row(turn.button("litigation.button.desk", "authority-desk", meeting_id))


@routes.on("tap", "authority-desk")
async def overview(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, (meeting, found) = turn.t, await litigation.authorisations_at(turn.ctx, meeting_id)
    shown, turners = paged(turn, found, page, "authority-desk", meeting_id)
    screen = Screen().heading(t("litigation.title", title=meeting.details.title))
    screen.text(t("litigation.count", total=sum(not each.struck_at for each in found)))
    for each in shown:
        key = "litigation.item.struck" if each.struck_at else "litigation.item.given"
        label = t(key, day=each.day, name=each.name)
        screen.row(worded_button(label, "authority", meeting_id, each.id))
    screen.row(*turners)
    if await may(turn.ctx, meeting.body_id, Permission.CLERK):
        screen.grid(
            worded_button(
                t("litigation.button.letter", proposal=each.id), "authority-letter", meeting_id, key_of(each)
            )
            for each in await litigation.joinable(turn.ctx, meeting)
        )
    return screen.row(
        turn.button("doc.button.documents", "doc-list", meeting_id), back_to_meeting(turn, meeting_id)
    )


@routes.on("tap", "authority-letter")
async def ask_account(turn: Turn, meeting_id: int, key: str) -> Screen:
    await staffed_meeting(turn.ctx, meeting_id, Permission.CLERK)
    screen = Screen().text(turn.t("litigation.ask-account"))
    return turn.ask(screen, "text", "authority-letter", meeting_id, key)


@routes.on("answer", "authority-letter")
async def account_given(turn: Turn, text: str, meeting_id: int, key: str) -> Screen:
    proposal = proposal_keyed(await staffed_meeting(turn.ctx, meeting_id, Permission.CLERK), key)
    holder = (await litigation.letter_to_enter(turn.ctx, meeting_id, proposal.id, text.strip()))[1].holder
    today = turn.ctx.today
    form = LetterForm(meeting_id=meeting_id, proposal=proposal.id, account=holder.account, day=today)
    return await ask_day(turn, form)


async def _read_day(turn: Turn, form: LetterForm, text: str) -> None:
    form.day = past_day(text, turn.ctx.today)
    meeting = await staffed_meeting(turn.ctx, form.meeting_id, Permission.CLERK)
    litigation.require_day(turn.ctx, meeting, form.day)


@letter.question("authority-day", _read_day)
async def ask_day(turn: Turn, form: LetterForm, form_id: int) -> Screen:
    _, theirs = await litigation.letter_to_enter(turn.ctx, form.meeting_id, form.proposal, form.account)
    screen = Screen().text(turn.t("litigation.ask-day", name=theirs.holder.name, example=str(form.day)))
    return screen.row(worded_button(turn.t.figure(form.day), "authority-reference", form_id))


letter.plain_question(
    "authority-reference",
    "litigation.ask-reference",
    into("reference", lambda text: words(text, litigation.LONGEST_REFERENCE)),
    tap="authority-reference",
)


@letter.step()
async def preview(turn: Turn, form: LetterForm) -> Screen:
    t = turn.t
    _, theirs = await litigation.letter_to_enter(turn.ctx, form.meeting_id, form.proposal, form.account)
    who = {"name": theirs.holder.name, "account": form.account, "bonds": theirs.holder.holding}
    screen = Screen().heading(proposal_line(t, theirs.proposal, 120))
    screen.text(t("litigation.check", day=form.day, reference=form.reference, **who))
    confirm = turn.button(
        "litigation.button.record", "authority-enter", await turn.keep(form), tone="primary"
    )
    return screen.row(confirm, turn.button("home.button.cancel", "authority-desk", form.meeting_id))


@letter.confirm("authority-enter")
async def enter(turn: Turn, form: LetterForm) -> Screen:
    given = await litigation.enter_letter(
        turn.ctx, form.meeting_id, form.proposal, form.account, form.day, form.reference
    )
    return (await card(turn, form.meeting_id, given.id)).in_place()


@routes.on("tap", "authority-strike")
async def ask_why(turn: Turn, meeting_id: int, number: int) -> Screen:
    await litigation.authorisation_to_strike(turn.ctx, meeting_id, number)
    screen = Screen().text(turn.t("litigation.ask-why"))
    return turn.ask(screen, "text", "authority-strike", meeting_id, number)


@routes.on("answer", "authority-strike")
async def preview_striking(turn: Turn, text: str, meeting_id: int, number: int) -> Screen:
    t, (_, given) = turn.t, await litigation.authorisation_to_strike(turn.ctx, meeting_id, number)
    form = StrikeAuthorisationForm(meeting_id=meeting_id, number=number, reason=words(text))
    screen = Screen().text(*authorisation_lines(t, given)).gap().text(t("suspend.reason", reason=form.reason))
    confirm = turn.button(
        "litigation.button.strike", "authority-struck", await turn.keep(form), tone="danger"
    )
    return screen.row(confirm, turn.button("home.button.cancel", "authority", meeting_id, number))


@routes.on("tap", "authority-struck")
async def strike(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(StrikeAuthorisationForm, form_id)
    await litigation.strike(turn.ctx, form.meeting_id, form.number, form.reason)
    return (await card(turn, form.meeting_id, form.number)).in_place()
