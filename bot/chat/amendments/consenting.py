"""Asking everyone who attends to agree to a change, and taking their answers."""

from typing import Literal, get_args

from bot.chat.amendments.announcing import AmendmentForm
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Reply, Routes, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.amendments import Answer
from bot.store.tables.common.forms import StoredForm
from bot.usecases.amendments import consenting
from bot.usecases.amendments.consent_status import Consent, Member, consent_numbered, latest_consent
from bot.usecases.common.access import Permission, role_in
from bot.usecases.common.phase import UNDER_WAY
from bot.wording.amendments import consent_lines
from rules.findings import refusal

routes = Routes(confirmations={"consent-say:*:object"})
routes.offer(
    Offer(
        "changing",
        "consent.button.open",
        "consent-at",
        phases=UNDER_WAY,
        when=lambda each: each.rulebook.changes.by_consent or each.rulebook.changes.unnoticed,
    )
)


class ConsentAnswersForm(StoredForm, kind="Recording"):
    request_id: int
    accounts: list[str]


@routes.on("tap", "consent-ask")
async def ask(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(AmendmentForm, form_id)
    if form.edition is None:
        raise refusal("home.stale")
    consent = await consenting.ask(turn.ctx, form.meeting_id, form.amendment, form.reason, form.edition)
    await turn.use_up(form_id)
    return await _card(turn, consent)


@routes.on("tap", "consent-at")
async def latest(turn: Turn, meeting_id: int) -> Screen:
    consent = await latest_consent(turn.ctx, meeting_id)
    if consent is None:
        raise refusal("consent.none")
    return await _card(turn, consent)


@routes.on("tap", "consent")
async def show(turn: Turn, request_id: int) -> Screen:
    return (await _card(turn, await consent_numbered(turn.ctx, request_id))).in_place()


@routes.on("event", "consent")
async def news_of(turn: Turn, request_id: int, news: Literal["asked", "closed"]) -> Reply:
    consent = await consent_numbered(turn.ctx, request_id)
    return [] if news == "asked" and consent.plan is None else await _card(turn, consent)


async def _card(turn: Turn, consent: Consent) -> Screen:
    heading, *lines = consent_lines(turn.t, consent)
    screen, request_id = Screen().heading(heading).text(*lines), consent.request.id
    role = await role_in(turn.ctx, consent.meeting.body_id)
    if consent.plan and await consenting.own_members(turn.ctx, consent):
        screen.row(
            turn.button(
                "consent.button.agree", "consent-say", request_id, "agree", tone="primary", choice="for"
            ),
            turn.button(
                "consent.button.object", "consent-objection", request_id, tone="danger", choice="against"
            ),
        ).row(turn.button("consent.button.absent", "consent-say", request_id, "absent"))
    if consent.plan and Permission.CLERK.allows(role):
        screen.row(
            turn.button("consent.button.record", "consent-who", request_id),
            turn.button("consent.button.refresh", "consent", request_id),
        )
    if consent.plan and Permission.CONVENE.allows(role):
        screen.row(turn.button("consent.button.withdraw", "consent-withdraw", request_id))
    back = turn.button("notice.button.notice", "notice", consent.meeting.id)
    return screen.row(back_to_meeting(turn, consent.meeting.id) if role else back)


@routes.on("tap", "consent-objection")
async def ask_to_object(turn: Turn, request_id: int) -> Screen:
    screen = Screen().text(turn.t("consent.ask-object"))
    return screen.row(
        turn.button("consent.button.object-yes", "consent-say", request_id, "object", tone="danger"),
        turn.button("home.button.back", "consent", request_id),
    )


@routes.on("tap", "consent-say")
async def say(turn: Turn, request_id: int, answer: Answer) -> Screen:
    return (await _card(turn, await consenting.answer(turn.ctx, request_id, answer))).in_place()


@routes.on("tap", "consent-who")
async def ask_who(turn: Turn, request_id: int) -> Screen:
    consent = await consenting.staffed_consent(turn.ctx, request_id, Permission.CLERK)
    awaited = [each for each in consent.members if each.position == "awaited"]

    async def button(label: str, members: list[Member]) -> Button:
        accounts = [each.seat.holder.account for each in members]
        form = ConsentAnswersForm(request_id=request_id, accounts=accounts)
        return worded_button(label, "consent-what", await turn.keep(form))

    recordable = [
        each for each in consent.members if each.position in ("awaited", "represented") or each.by_staff
    ]
    screen = Screen().text(turn.t("consent.ask-who"))
    screen.grid([await button(each.seat.holder.name, [each]) for each in recordable], across=3)
    if len(awaited) > 1:
        screen.row(await button(turn.t("consent.button.the-rest"), awaited))
    return screen.row(turn.button("home.button.back", "consent", request_id)).in_place()


@routes.on("tap", "consent-what")
async def ask_what(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(ConsentAnswersForm, form_id)
    consent = await consenting.staffed_consent(turn.ctx, form.request_id, Permission.CLERK)
    names = [each.seat.holder.name for each in consent.members if each.seat.holder.account in form.accounts]
    screen = Screen().text(turn.t("consent.ask-what", names=names))
    screen.grid(
        (
            turn.button(f"consent.position.{each}", "consent-record", form_id, each)
            for each in get_args(Answer)
        ),
        across=3,
    )
    return screen.row(turn.button("home.button.back", "consent", form.request_id)).in_place()


@routes.on("tap", "consent-record")
async def record(turn: Turn, form_id: int, answer: Answer) -> Screen:
    form = await turn.form(ConsentAnswersForm, form_id)
    consent = await consenting.record_answers(turn.ctx, form.request_id, form.accounts, answer)
    return (await _card(turn, consent)).in_place()


@routes.on("tap", "consent-withdraw")
async def withdraw(turn: Turn, request_id: int) -> Screen:
    return (await _card(turn, await consenting.withdraw(turn.ctx, request_id))).in_place()
