"""Choosing one of several things, a page at a time."""

from collections.abc import Awaitable, Callable, Sequence
from typing import TypeVar

from bot.chat.routes import Reply, worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.actors import is_linked
from bot.wording.phrases import proposal_line
from rules.meeting import Meeting

Item = TypeVar("Item")

PAGE = 10
_MOST_MEETINGS = 20


def paged(
    turn: Turn, items: Sequence[Item], page: int, name: str, *arguments: int | str
) -> tuple[Sequence[Item], list[Button]]:
    """One page's items, and the buttons to its neighbours: the action with the page number added."""
    last = max(0, len(items) - 1) // PAGE
    page = min(page, last)
    turners = [turn.button("home.button.previous", name, *arguments, page - 1)] if page else []
    if page < last:
        turners.append(turn.button("home.button.next", name, *arguments, page + 1))
    return items[page * PAGE : (page + 1) * PAGE], turners


def meeting_label(turn: Turn, meeting: StoredMeeting) -> str:
    details = meeting.details
    return f"{details.security_code} · {details.starts:%Y-%m-%d} · {turn.t.figure(details.title)}"


async def pick_meeting(
    turn: Turn, meetings: Sequence[StoredMeeting], name: str, show: Callable[[Turn, int], Awaitable[Reply]]
) -> Reply:
    """Shows the only meeting there is, or offers each one under the action `name`."""
    if len(meetings) == 1:
        return await show(turn, meetings[0].id)
    if meetings:
        offers = (
            worded_button(meeting_label(turn, each), name, each.id) for each in meetings[:_MOST_MEETINGS]
        )
        return Screen().text(turn.t("home.which-meeting")).grid(offers)
    if await is_linked(turn.ctx):
        return Screen().text(turn.t("home.no-meeting")).row(turn.button("home.button.home", "home"))
    screen = Screen().text(turn.t("home.link-first"))
    return screen.row(turn.button("home.button.link", "link", tone="primary"))


def current(meetings: Sequence[StoredMeeting]) -> Sequence[StoredMeeting]:
    """Those still under way or, failing that, the latest."""
    return [meeting for meeting in meetings if meeting.status == "published"] or meetings[:1]


def add_proposals(
    screen: Screen, turn: Turn, details: Meeting, page: int, this: str, chosen: str, subject: int
) -> Screen:
    """Each button is the action `chosen`, given `subject` and the proposal's place. `this` turns the page."""
    shown, turners = paged(turn, list(enumerate(details.proposals)), page, this, subject)
    buttons = (
        worded_button(proposal_line(turn.t, each, 40), chosen, subject, index) for index, each in shown
    )
    return screen.grid(buttons).row(*turners).row(turn.button("home.button.cancel", "cancel"))
