"""The main menu, help and language."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from bot.chat.last_screen import shown_to
from bot.chat.routes import Offer, Routes
from bot.chat.screen import Button, Menu, Screen
from bot.chat.turn import Turn
from bot.i18n import LANGUAGES, Translator
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import is_staff, own_meetings
from bot.usecases.common.actors import choose_language, is_linked
from bot.usecases.common.answers import unvoted
from bot.usecases.common.phase import ALWAYS, UNDER_WAY, Phase, phase_of
from bot.usecases.common.seats import own_seats, proxy_seats
from bot.usecases.common.vocabulary import speak_of_own_bodies
from bot.usecases.people.claims import own_claims
from bot.usecases.people.devices import WEB

routes = Routes()

_COMMANDS = (
    "start",
    "vote",
    "myvotes",
    "eligibility",
    "meetings",
    "proxy",
    "bond",
    "link",
    "more",
    "language",
    "help",
)
_STAFF_COMMANDS = ("tally", "manage", "approval")


def menu_for(t: Translator, staff: bool) -> Menu:
    names = (*_STAFF_COMMANDS, *_COMMANDS) if staff else _COMMANDS
    offered = (name for name in names if name != "bond" or t.vocabulary.kind == "bond")
    return Menu(commands={name: t(f"home.command.{name}") for name in offered})


@routes.on("tap", "home")
async def home(turn: Turn) -> Screen:
    t, ctx = turn.t, turn.ctx
    staff, linked, meetings = await is_staff(ctx), await is_linked(ctx), await own_meetings(ctx)
    await speak_of_own_bodies(ctx)
    screen = Screen(menu=menu_for(t, staff)).heading(t("home.title"))
    if not (staff or linked or meetings):
        await _offer_linking(turn, screen)
    elif linked or meetings:
        phases = [(meeting, phase_of(meeting, ctx.now)) for meeting in meetings]
        current = [(meeting, phase) for meeting, phase in phases if phase in UNDER_WAY] or phases[:1]
        voted = {each.id for each, phase in current if phase == "open" and await _has_voted(turn, each)}
        for meeting, phase in current:
            screen.text(t("home.meeting-line", title=meeting.details.title, phase=phase))
            screen.note(*_hours(turn, meeting, phase))
            if meeting.id in voted:
                screen.text(t("home.voted"))
        if not meetings:
            screen.text(t("home.no-meeting"))
        if any(phase == "open" and each.id not in voted for each, phase in phases):
            screen.row(turn.button("home.button.vote", "vote", tone="primary"))
        elif current and current[0][1] == "announced":
            screen.row(turn.button("notice.button.result", "result", current[0][0].id, tone="primary"))
        screen.row(
            turn.button("home.button.meetings", "meetings"),
            turn.button("home.button.eligibility", "eligibility"),
        )
        screen.row(turn.button("home.button.myvotes", "myvotes"), turn.button("home.button.proxy", "proxy"))
    if staff:
        screen.text(t("home.staff"))
        screen.row(
            turn.button("home.button.manage", "manage", tone="primary"),
            turn.button("home.button.tally", "tally"),
        )
    if meetings:
        screen.row(turn.button("home.button.contact", "contact"))
    return screen.row(
        turn.button("home.button.language", "language"), turn.button("home.button.more", "more")
    )


async def _has_voted(turn: Turn, meeting: StoredMeeting) -> bool:
    """On everything that they can, in person and as a proxy."""
    seats = (await own_seats(turn.ctx, meeting))[0] + await proxy_seats(turn.ctx, meeting)
    left = any(unvoted(meeting.sitting, seat) for seat in seats)
    return not left and any(seat.casting.standing for seat in seats)


async def _offer_linking(turn: Turn, screen: Screen) -> None:
    t = turn.t
    if any(claim.status == "waiting" for claim, _ in await own_claims(turn.ctx)):
        screen.text(t("claim.made")).row(turn.button("claim.button.progress", "my-claims", tone="primary"))
        screen.row(turn.button("home.button.link", "link"))
    else:
        screen.text(t("home.welcome"), t("home.link-first"))
        screen.row(turn.button("home.button.link", "link", tone="primary"))


def _hours(turn: Turn, meeting: StoredMeeting, phase: Phase) -> list[str]:
    """The web chat cannot call them back, so the first screen says when to come."""
    opens, closes = meeting.details.voting_opens, meeting.details.voting_closes
    if phase not in UNDER_WAY or opens is None or closes is None or turn.ctx.now > closes:
        return []
    until = turn.t("notice.fact.closes", value=closes)
    return [turn.t("notice.fact.opens", value=opens), until] if turn.ctx.now < opens else [until]


@routes.on("tap", "more")
async def more(turn: Turn) -> Screen:
    meetings = await own_meetings(turn.ctx)
    linked = await is_linked(turn.ctx) or meetings  # a proxy may hold nothing
    await speak_of_own_bodies(turn.ctx)
    offers = turn.routes.offered("anyone") + (turn.routes.offered("holder") if linked else [])
    offers = [each for each in offers if _of_use(each, meetings, turn.ctx.now)]
    screen = Screen().text(turn.t("home.more"))
    screen.grid((turn.button(each.label, each.action) for each in offers), across=2)
    return screen.row(turn.button("home.button.help", "help"), turn.button("home.button.home", "home"))


def _of_use(offer: Offer, meetings: Sequence[StoredMeeting], now: datetime) -> bool:
    if offer.when is bool and offer.phases == ALWAYS:
        return True
    return any(offer.when(each) and phase_of(each, now) in offer.phases for each in meetings)


@routes.on("tap", "cancel")
async def cancel(turn: Turn) -> list[Screen]:
    turn.closes_review = True
    review = shown_to(turn.ctx.actor).review
    news = turn.t("home.review.cancelled" if review and review.pending else "home.cancelled")
    return [Screen().text(news).in_place(), await home(turn)]


@routes.on("tap", "help")
async def show_help(turn: Turn) -> Screen:
    t = turn.t
    await speak_of_own_bodies(turn.ctx)
    menu = menu_for(t, await is_staff(turn.ctx))
    screen = Screen(menu=menu).heading(t("home.help.title")).text(t("home.help.steps")).gap()
    if turn.ctx.channel != WEB:  # the page's own menu lists them in words
        screen.text(*(f"/{name} — {description}" for name, description in menu.commands.items()))
    screen.gap().note(t("home.help.typing"), t("home.help.receipt"))
    return screen.row(turn.button("home.button.contact", "contact"), turn.button("home.button.home", "home"))


@routes.on("tap", "language")
async def offer_languages(turn: Turn) -> Screen:
    # Each language names itself, for whoever cannot read the present one.
    offers = [
        Button(label=Translator(each)("home.language-name"), action=f"speak:{each}") for each in LANGUAGES
    ]
    return Screen().text(turn.t("home.choose-language")).row(*offers)


@routes.on("tap", "speak")
async def speak(turn: Turn, language: Literal["zh_Hans", "en"]) -> Screen:
    await choose_language(turn.ctx, language)
    return (await home(turn)).in_place()


routes.offer(Offer("anyone", "home.button.link", "link"), Offer("anyone", "home.button.devices", "devices"))
routes.also_commands("cancel", "help", "language", "more")
