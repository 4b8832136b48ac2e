import pytest

from bot.usecases.broadcasts import reminders
from rules.meeting import Suspension
from tests.broadcasts.steps import change, vote
from tests.support.clock import beijing

CLOSING = "Voting closes soon"


def at(clock):
    return beijing(f"2026-10-09T{clock}")


@pytest.mark.parametrize(
    ("opened", "closes", "expected"),
    [
        ("09T14:45", "09T15:00", []),
        ("09T14:20", "09T15:00", ["09T14:50"]),
        ("09T14:00", "09T15:00", ["09T14:30"]),
        ("09T09:15", "09T15:00", ["09T14:00"]),
        ("08T15:00", "09T15:00", ["09T13:00"]),
        ("08T15:00", "09T09:00", ["08T20:00"]),
        ("08T21:00", "09T09:00", ["09T07:00"]),
        ("05T09:00", "09T17:00", ["08T17:00", "09T15:00"]),
        ("05T09:00", "09T23:59", ["08T20:00", "09T21:59"]),
    ],
)
def test_the_times_suit_the_window(opened, closes, expected):
    times = reminders.reminder_times(beijing(f"2026-10-{opened}"), beijing(f"2026-10-{closes}"))
    assert times == [beijing(f"2026-10-{each}") for each in expected]


async def test_only_those_yet_to_vote_are_reminded_and_again_when_the_window_moves(world, meeting):
    voter, idle = await world.holder(meeting, "B"), await world.holder(meeting, "C")
    assert "Voting is open" in await voter.news()
    await vote(voter, meeting, "B")
    heard = {}
    for clock in ("09:15", "13:59", "14:00", "14:01", "14:50", "14:51", "15:29", "15:30", "16:01"):
        world.clock.now = at(clock)
        if clock == "14:50":
            await change(world, meeting, voting_closes=at("16:00"))
        if shown := await idle.news():
            heard[clock] = shown.partition(":")[0]
        assert await voter.news() == ""
    assert heard == {"09:15": "Voting is open", "14:00": CLOSING, "14:50": "Voting is open", "15:30": CLOSING}


async def test_a_late_opening_message_is_not_followed_by_a_reminder(world, meeting):
    holder = await world.holder(meeting, "B")
    world.clock.now = at("14:40")
    await holder.news()
    world.clock.now = at("14:55")
    assert await holder.news() == ""


async def test_no_reminder_goes_while_voting_is_suspended_or_after_the_close(world, meeting):
    quick, slow = await world.holder(meeting, "B"), await world.holder(meeting, "C")
    await quick.news()
    await slow.news()
    await change(world, meeting, suspensions=(Suspension(since=at("13:50")),))
    world.clock.now = at("14:10")
    assert await quick.news() == ""
    await change(world, meeting, suspensions=(Suspension(since=at("13:50"), until=at("14:10")),))
    assert CLOSING in await quick.news()
    world.clock.now = at("15:01")
    assert await slow.news() == ""
