"""Entering a mail through the paper dialogue, registering its sender, or setting it aside."""

from typing import Literal

from bot.chat.mailbox.reading import show, waiting
from bot.chat.paper_ballots.entering import transcript_of
from bot.chat.paper_ballots.form import PaperForm, ask_for
from bot.chat.questions import Dialogue, into
from bot.chat.routes import Routes, action, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.readers.formats.cells import identifier
from bot.store.tables.common.forms import StoredForm
from bot.usecases.mailbox import settling, status
from bot.usecases.mailbox.reading import suggested_holders, waiting_mail
from bot.usecases.onsite.check_in import registered_seat
from bot.usecases.paper_ballots.typed_papers import short
from bot.wording.mailbox import suggestion_line
from bot.wording.onsite import holder_line
from bot.wording.paper_ballots import add_entered

routes = Routes()


@routes.on("tap", "mail-enter")
async def begin(turn: Turn, meeting_id: int, mail_id: int, kind: Literal["ballot", "mandate"]) -> Screen:
    meeting, mail = await settling.mail_to_settle(turn.ctx, meeting_id, mail_id)
    suggestions = await suggested_holders(turn.ctx, meeting, mail)
    scans, facts = await settling.keep_as_scans(turn.ctx, meeting_id, mail_id), settling.fixed_facts(mail)
    form = PaperForm(meeting_id=meeting_id, kind=kind, facts=facts, scans=scans, mail_id=mail_id)
    screen = await ask_for(turn, meeting, form, "account")
    for place, each in enumerate(suggestions):
        chosen = action("paper-account", await turn.keep(form.given("account", each.holder.account)))
        screen.buttons.insert(place, [Button(label=suggestion_line(turn.t, each), action=chosen)])
    return screen


@routes.on("tap", "mail-submit")
async def submit(turn: Turn, form_id: int, rest: Literal["done", "more"]) -> list[Screen]:
    form = await turn.form(PaperForm, form_id)
    meeting, mail = await settling.mail_to_settle(turn.ctx, form.meeting_id, form.mail_id or 0)
    transcript = transcript_of(turn, meeting, form)
    await turn.use_up(form_id)
    entered = await settling.enter_paper(turn.ctx, meeting.id, mail.id, transcript, more=rest == "more")
    following = show(turn, meeting.id, mail.id) if rest == "more" else _next(turn, meeting.id)
    return [add_entered(Screen(), turn.t, entered), await following]


class RegistrationForm(StoredForm, kind="MailRegistration"):
    meeting_id: int
    mail_id: int
    account: str = ""
    attendee: str = ""


registration = Dialogue(routes, RegistrationForm)


@routes.on("tap", "mail-register")
async def begin_registration(turn: Turn, meeting_id: int, mail_id: int) -> Screen:
    return await registration.next_step(turn, RegistrationForm(meeting_id=meeting_id, mail_id=mail_id))


async def _read_account(turn: Turn, form: RegistrationForm, text: str) -> None:
    meeting, _ = await settling.mail_to_settle(turn.ctx, form.meeting_id, form.mail_id)
    form.account = (await registered_seat(turn.ctx, meeting, identifier(text))).holder.account


@registration.question("mail-registrant", _read_account)
async def ask_account(turn: Turn, form: RegistrationForm, _form_id: int) -> Screen:
    meeting, mail = await settling.mail_to_settle(turn.ctx, form.meeting_id, form.mail_id)
    screen = Screen().text(turn.t("mailbox.ask.account"))
    for each in await suggested_holders(turn.ctx, meeting, mail):
        chosen = await turn.keep(form.model_copy(update={"account": each.holder.account}))
        screen.row(worded_button(suggestion_line(turn.t, each), "mail-registration", chosen))
    return screen


@registration.step(tap="mail-registration")
async def preview(turn: Turn, form: RegistrationForm) -> Screen:
    meeting, _ = await settling.mail_to_settle(turn.ctx, form.meeting_id, form.mail_id)
    seat, form_id = await registered_seat(turn.ctx, meeting, form.account), await turn.keep(form)
    screen = Screen().text(holder_line(turn.t, seat.rights))
    screen.text(turn.t("mailbox.attendee", name=form.attendee or seat.holder.name))
    screen.row(turn.button("mailbox.button.register", "mail-registered", form_id, tone="primary"))
    return screen.row(
        turn.button("paper.fact.attendee", "mail-attendee", form_id),
        turn.button("mailbox.button.back", "mail-open", form.meeting_id, form.mail_id),
    )


registration.plain_question(
    "mail-attendee", "paper.ask.attendee", into("attendee", short), tap="mail-attendee"
)
registration.step()(preview)


@registration.confirm("mail-registered")
async def register(turn: Turn, form: RegistrationForm) -> list[Screen]:
    """The mail goes on waiting, since a mandate or a ballot often comes with it."""
    ids = form.meeting_id, form.mail_id
    await settling.register(turn.ctx, *ids, form.account, form.attendee, more=True)
    return [Screen().success(turn.t("mailbox.done.registered")), await show(turn, *ids)]


@routes.on("tap", "mail-finish")
async def finish(turn: Turn, meeting_id: int, mail_id: int) -> Screen:
    await settling.finish(turn.ctx, meeting_id, mail_id)
    return await _next(turn, meeting_id)


@routes.on("tap", "mail-aside")
async def ask_reason(turn: Turn, meeting_id: int, mail_id: int) -> Screen:
    await settling.mail_to_settle(turn.ctx, meeting_id, mail_id)
    return turn.ask(Screen().text(turn.t("mailbox.ask.reason")), "text", "mail-aside", meeting_id, mail_id)


@routes.on("answer", "mail-aside")
async def set_aside(turn: Turn, reason: str, meeting_id: int, mail_id: int) -> list[Screen]:
    await settling.set_aside(turn.ctx, meeting_id, mail_id, reason)
    return [Screen().success(turn.t("mailbox.done.set-aside", count=1)), await _next(turn, meeting_id)]


@routes.on("tap", "mail-routine")
async def set_aside_routine(turn: Turn, meeting_id: int) -> list[Screen]:
    count = await settling.set_aside_routine(turn.ctx, meeting_id)
    return [Screen().success(turn.t("mailbox.done.set-aside", count=count)), await waiting(turn, meeting_id)]


@routes.on("tap", "mail-reopen")
async def reopen(turn: Turn, meeting_id: int, mail_id: int) -> Screen:
    await settling.reopen(turn.ctx, meeting_id, mail_id)
    return await show(turn, meeting_id, mail_id)


@routes.on("tap", "mail-pass-to")
async def pass_on(turn: Turn, meeting_id: int, mail_id: int, other_id: int) -> list[Screen]:
    await settling.pass_on(turn.ctx, meeting_id, mail_id, other_id)
    return [Screen().success(turn.t("mailbox.done.passed-on")), await show(turn, meeting_id, mail_id)]


@routes.on("tap", "mailbox-waive")
async def ask_why(turn: Turn, meeting_id: int) -> Screen:
    await status.meeting_to_waive_for(turn.ctx, meeting_id)
    return turn.ask(Screen().warning(turn.t("mailbox.ask.waive")), "text", "mailbox-waive", meeting_id)


@routes.on("answer", "mailbox-waive")
async def waive(turn: Turn, reason: str, meeting_id: int) -> Screen:
    await status.waive_reading(turn.ctx, meeting_id, reason)
    return await waiting(turn, meeting_id)


async def _next(turn: Turn, meeting_id: int) -> Screen:
    left = await waiting_mail(turn.ctx, meeting_id)
    return await (show(turn, meeting_id, left[0].id) if left else waiting(turn, meeting_id))
