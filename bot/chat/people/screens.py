"""What several of these dialogues show."""

from collections.abc import Sequence

from bot.chat.common.picker import meeting_label
from bot.chat.home import home
from bot.chat.routes import worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.i18n import Translator
from bot.store.tables.common.bodies import Body
from bot.usecases.common.access import own_meetings
from bot.usecases.common.invitations import Invitation
from bot.usecases.common.phase import phase_of
from bot.usecases.people.linking import Linking, meetings_under_way
from bot.wording.blocks import Tone
from bot.wording.people import MOST_LISTED, bond_name
from bot.wording.phrases import MOST_SEATS_LISTED


async def welcome(turn: Turn, screen: Screen, body_ids: set[int]) -> list[Screen]:
    """Offers the notices of the meetings under way, and ends on the main menu."""
    meetings = (await meetings_under_way(turn.ctx, body_ids))[:MOST_LISTED]
    if meetings:
        screen.gap().text(turn.t("link.under-way", count=len(meetings)))
    if any(phase_of(each, turn.ctx.now) == "open" for each in await own_meetings(turn.ctx)):
        screen.row(turn.button("home.button.vote", "vote", tone="primary"))
    tone: Tone = "plain" if screen.buttons else "primary"
    for each in meetings:
        label = turn.t("link.button.notice") if len(meetings) == 1 else meeting_label(turn, each)
        screen.row(worded_button(label, "notice", each.id, tone=tone))
    return [screen, await home(turn)]


async def linked(turn: Turn, linkings: Sequence[Linking], screen: Screen | None = None) -> list[Screen]:
    screen = add_linked(screen or Screen(), turn.t, linkings)
    return await welcome(turn, screen, {each.body.id for each in linkings if each.holds})


def add_linked(screen: Screen, t: Translator, linkings: Sequence[Linking]) -> Screen:
    # What went wrong comes first, so that a long list never hides it.
    held = [each for each in linkings if each.holds]
    summed = len(held) > MOST_SEATS_LISTED
    listed = [each for each in linkings if not each.holds] + ([] if summed else held)
    for each in listed[:MOST_LISTED]:
        holder, body = each.holder, each.body
        figures = {"name": holder.name, "accounts": holder.accounts, "bond": bond_name(t, body)}
        outcome = t.about(body.kind)(f"link.outcome.{each.outcome}", **figures)
        screen.add("success" if each.holds else "warning", outcome)
    if len(listed) > MOST_LISTED:
        screen.note(t("link.more", count=len(listed) - MOST_LISTED))
    for body in {each.body.id: each.body for each in held}.values() if summed else ():
        names = [each.holder.name for each in held if each.body.id == body.id]
        screen.success(
            t.about(body.kind)("institution.linked", bond=bond_name(t, body), name=names[0], total=len(names))
        )
    return screen


def add_invitation(screen: Screen, t: Translator, invitation: Invitation) -> Screen:
    screen.add("link", *invitation.links).text(t("invite.type-this")).add("code", invitation.code)
    return screen.note(t("invite.terms", until=invitation.expires_at))


def with_back(turn: Turn, screen: Screen, name: str, *arguments: int) -> Screen:
    return screen.row(turn.button("home.button.back", name, *arguments))


def body_labels(t: Translator, bodies: Sequence[Body]) -> dict[int, str]:
    """For choosing one. A company's shareholders and its board would otherwise look the same."""
    if len({body.kind for body in bodies}) == 1:
        return {body.id: bond_name(t, body) for body in bodies}
    return {body.id: t("link.body-of-kind", name=bond_name(t, body), kind=body.kind) for body in bodies}
