"""Walks every button that staff can reach, and has others send each one's data."""

import sqlite3
from contextlib import closing
from unittest.mock import AsyncMock

import pytest

from bot.chat.conversation import respond
from bot.chat.dialogues import ROUTES
from bot.chat.inputs import Tap
from tests.support import sample
from tests.support.clock import beijing
from tests.support.copying import once

STAFF_MODULES = (
    "bot.chat.meeting_menu",
    "bot.chat.counting.tally",
    "bot.chat.planning.drafts",
    "bot.chat.records.audit_log",
    "bot.chat.registers.exclusions",
    "bot.chat.registers.loading",
    "bot.chat.results.announcing",
    "bot.chat.people.exports",
    "bot.chat.people.claim_review",
    "bot.chat.people.holder_list",
    "bot.chat.people.staffing",
)
# What reading alone leaves behind: a log of the look, and the reader's own place in a dialogue.
TRACES = (
    'INSERT INTO "audit"',
    'INSERT INTO "watches"',
    'INSERT INTO "forms"',
    'INSERT INTO "people"',
    'INSERT INTO "sqlite_sequence"',
)


def staff_routes(kind):
    return {
        name
        for (each, name), handler in ROUTES.handlers.items()
        if each == kind and handler.__module__.startswith(STAFF_MODULES)
    }


def contents(path, leaving_out=()):
    with closing(sqlite3.connect(path)) as connection:
        # Even a refusal is remembered as shown. Closing the connection undoes this.
        connection.execute("UPDATE people SET shown = NULL, shown_by_event = NULL")
        return [line for line in connection.iterdump() if not line.startswith(leaving_out)]


def buttons_of(screens):
    return [button.action for screen in screens for row in screen.buttons for button in row]


async def reachable(user, seen):
    """Each button is tried and undone, so that one does not hide the next."""
    waiting = buttons_of(user.screens)
    while waiting:
        action = waiting.pop()
        if (
            action not in seen
            and not (action.startswith("register-pick") and any(s.startswith("register-pick") for s in seen))
            and action.partition(":")[0] in staff_routes("tap")
        ):
            seen.add(action)
            async with user.context() as ctx:
                ctx.tx.commit = AsyncMock()
                waiting += buttons_of(await respond(ctx, Tap(action)))
                await ctx.tx.rollback()


@pytest.fixture
async def staff_actions(world):
    return await offered_to_staff(world)


@once
async def offered_to_staff(world):
    """A meeting in each state, and all that its trustee is offered."""
    register = sample.REGISTER + b"".join(b"Z%d,Z,0,,,\n" % n for n in range(3))
    closed = await world.published("zhongke-bond", register)
    later = {"record_date": beijing("2026-11-19").date(), "starts": beijing("2026-11-20T14:00")}
    later |= {"voting_opens": later["starts"], "voting_closes": beijing("2026-11-20T15:00")}
    draft = await world.draft(**later)
    former = await world.staff(closed, "organizer")
    await former.press("invite-export:1")  # while there is nobody to ask
    trustee, _ = await world.staff(closed), await world.staff(closed, "organizer")
    await world.holder(closed, "B")
    claimant = await world.user()
    await claimant.press("claim-bond:1")
    for answer in ("C", "示例稳健一号基金"):
        await claimant.say(answer)
    await claimant.upload("licence.pdf", b"%PDF-1.4 %%EOF")
    await world.open_voting(closed)
    world.clock.now = beijing("2026-10-09T18:00")

    await trustee.say("/manage")
    await trustee.say("/tally")
    await trustee.press("team-invite:1:lawyer")
    await trustee.press(f"team-remove-now:1:{former.id}")
    await trustee.press(f"register:{closed}")
    misspelt = sample.REGISTER.replace("样本".encode(), "样木".encode()).replace(b"999999197502020022", b"")
    await trustee.upload("register.csv", misspelt.replace(b"phone", b"line"))
    for prompt, answer in ((f"exclude:{closed}", "E"), ("holder-find:1", "B"), ("holder-find:1", "D")):
        await trustee.press(prompt)
        await trustee.say(answer)
    await trustee.press(f"exclude:{draft}")
    await trustee.say("E")
    await trustee.tap("an affiliate")
    seen = {"tally", "invite-export:1"}
    await reachable(trustee, seen)
    return sorted(seen)


async def test_the_walk_reaches_every_staff_button(staff_actions):
    assert staff_routes("tap") - {action.partition(":")[0] for action in staff_actions} == set()


async def test_every_staff_action_is_refused_to_a_holder(world, staff_actions, database_path):
    holder = await world.holder(1, "A1")
    before = contents(database_path)
    for action in staff_actions:
        await holder.press(action)
        assert [block.style for screen in holder.last for block in screen.blocks] == ["warning"], action
    assert contents(database_path) == before


async def test_staff_of_another_bond_see_nothing_and_change_nothing(world, staff_actions, database_path):
    outsider = await world.staff(await world.draft(security_code="990002", title="Other"))
    before = contents(database_path, TRACES)
    for action in staff_actions:
        shown = await outsider.press(action)
        if ":" in action and not action.startswith("draft-template-for:"):  # a blank form is no bond's
            assert [block.style for screen in outsider.last for block in screen.blocks] == ["warning"], action
        assert sample.CODE not in shown + "".join(outsider.labels)
    assert contents(database_path, TRACES) == before


async def test_a_lawyer_changes_nothing(world, staff_actions, database_path):
    lawyer = await world.staff(1, "lawyer")
    before = contents(database_path, TRACES)
    for action in staff_actions:
        await lawyer.press(action)
        await lawyer.say("B")
        await lawyer.upload("meeting.toml", sample.meeting_file())
    assert contents(database_path, TRACES) == before
