"""The last steps of an appointment: validity, review and signing."""

import re
from collections import Counter
from datetime import date
from typing import Literal

from stdnum.cn import ric, uscc

from bot.chat.proxies.allocating import principals
from bot.chat.proxies.form import MandateForm, reopen
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.typed_input import typed_day
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import published_meeting
from bot.usecases.common.invitations import Invitation
from bot.usecases.proxies.appointing import (
    Appointment,
    allocations_for,
    appoint,
    invite_again,
    require_validity,
)
from bot.usecases.proxies.director_proxies import director_proxies_at
from bot.wording.common import mask_id
from bot.wording.phrases import mandate_lines
from rules.ballots import Mandate
from rules.casting import conflicted_groups
from rules.deadlines import voting_end
from rules.findings import refusal

routes = Routes(confirmations={"appoint-sign:*"})

_RESIDENT_ID = re.compile(r"\d{17}[\dX]")


@routes.on("tap", "appoint-discretion")
async def ask_validity(turn: Turn, form_id: int, discretion: Literal["yes", "no"]) -> Screen:
    t = turn.t
    form, meeting = await reopen(turn, form_id, discretion=discretion == "yes")
    if not (form.instructions or form.wishes or form.discretion):
        raise refusal("proxy.empty")
    form_id, last_day = await turn.keep(form), voting_end(meeting.sitting).date()
    screen = Screen().text(t("proxy.ask-validity", example=last_day.isoformat()))
    label = t("proxy.button.until-close", day=last_day)
    screen.row(worded_button(label, "appoint-until-close", form_id, tone="primary"))
    return turn.ask(screen, "text", "appoint-until", form_id)


@routes.on("tap", "appoint-until-close")
async def until_close(turn: Turn, form_id: int) -> Screen:
    _, meeting = await reopen(turn, form_id)
    return await until_day(turn, voting_end(meeting.sitting).date().isoformat(), form_id)


@routes.on("answer", "appoint-until")
async def until_day(turn: Turn, text: str, form_id: int) -> Screen:
    t, day = turn.t, typed_day(text, turn.ctx.today)
    form, meeting = await reopen(turn, form_id, valid_until=day)
    require_validity(meeting, day, turn.ctx.now)
    screen = Screen().heading(t("proxy.review")).text(t.figure(meeting.details.title))
    screen.text(
        t("proxy.principal", names=list(form.holders.values())), t("proxy.agent", name=form.agent_name)
    )
    if form.agent_id_number:
        screen.text(t("proxy.agent-id", number=mask_id(form.agent_id_number)))
    await _add_mandate_lines(screen, turn, form, meeting, day)
    if _fails_its_check_digit(form.agent_id_number):
        screen.warning(t("proxy.id-doubtful"))
    for group in conflicted_groups(meeting.sitting, form.instructions):
        screen.warning(
            t.cite(t("vote.will-abstain", proposals=group), meeting.rulebook.articles.conflict_group)
        )
    screen.note(t("proxy.not-a-ballot"))
    form_id = await turn.keep(form)
    turn.listen("instruct-words", form_id)
    screen.row(turn.button("proxy.button.sign", "appoint-sign", form_id, tone="primary"))
    return screen.row(
        turn.button("proxy.button.start-again", "appoint", meeting.id),
        turn.button("home.button.cancel", "cancel"),
    )


async def _add_mandate_lines(
    screen: Screen, turn: Turn, form: MandateForm, meeting: StoredMeeting, day: date
) -> None:
    t, allocations = turn.t, Counter[str]()
    for seat in await principals(turn, form, meeting) if form.wishes else ():
        allocations.update(allocations_for(meeting.sitting, seat, form.wishes))
    account = next(iter(form.holders), "")
    mandate = Mandate(
        account, form.agent_name, turn.ctx.now, day, form.discretion, form.instructions, None, allocations
    )
    screen.text(*mandate_lines(t, meeting.sitting, mandate)).gap()
    if allocations and meeting.register_id is None:
        screen.warning(t("companydoc.proxy.numbers-fixed"))
    if directors := await director_proxies_at(turn.ctx.tx, meeting):
        screen.warning(*map(t.explain, directors.uncarried(account, form.agent_account or "")))


def _fails_its_check_digit(number: str) -> bool:
    return (
        bool(_RESIDENT_ID.fullmatch(number))
        and ric.calc_check_digit(number) != number[-1]
        and not uscc.is_valid(number)
    )


@routes.on("tap", "appoint-sign")
async def sign(turn: Turn, form_id: int) -> list[Screen]:
    t = turn.t
    form, meeting = await reopen(turn, form_id)
    if form.valid_until is None or not form.agent_name:
        raise refusal("home.stale")
    terms = Appointment(**form.model_dump(exclude={"meeting_id", "holders", "agenda", "settled"}))
    invitation = await appoint(turn.ctx, meeting.id, form.holders, terms)
    await turn.use_up(form_id)
    done = Screen().success(t("proxy.lodged", name=form.agent_name, time=turn.ctx.now))
    done.row(turn.button("home.button.proxy", "proxies", meeting.id), turn.button("home.button.home", "home"))
    if invitation is None:
        asked = t("proxy.trustee-asked") if form.to_trustee else t("colleague.asked", name=form.agent_name)
        return [done.text(asked)]
    if meeting.rulebook.proxy.colleagues:
        done.text(t("colleague.unlinked", name=form.agent_name))
    else:
        done.text(t("proxy.holder-asked" if form.agent_account else "proxy.pass-it-on"))
    return [done, _invitation_screen(turn, meeting, form.agent_name, invitation)]


@routes.on("tap", "proxy-invite")
async def invite(turn: Turn, meeting_id: int, mandate_id: int) -> list[Screen]:
    meeting = await published_meeting(turn.ctx, meeting_id)
    name, invitation = await invite_again(turn.ctx, meeting, mandate_id)
    return [Screen().text(turn.t("proxy.pass-it-on")), _invitation_screen(turn, meeting, name, invitation)]


def _invitation_screen(turn: Turn, meeting: StoredMeeting, name: str, invitation: Invitation) -> Screen:
    words = turn.t("proxy.invitation", name=name, title=meeting.details.title, expires=invitation.expires_at)
    return Screen().text(words).add("link", *invitation.links).add("code", invitation.code)
