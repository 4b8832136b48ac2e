"""The ways by which ballots came, and attendance by each."""

from collections.abc import Iterable

from bot.i18n import Translator
from bot.readers.ballots.channels import REMOTE, channel_named
from rules.ballots import ONSITE
from rules.count import HolderCount

CHANNELS = (ONSITE, "exchange", "web", "telegram", "email", "fax", "paper")

Attendance = dict[str, tuple[int, int]]  # holders and votes, by channel


def channel_name(t: Translator, channel: str) -> str:
    return t.figure(channel, "channel") if channel in (*CHANNELS, REMOTE) else channel


def channel_of(holder: HolderCount, checked_in: bool) -> str | None:
    """The room if they were in it, or else how their first vote that stands came. None for silence."""
    ballots = [lines[0] for lines in holder.casting.lines.values()]
    used = {each.channel for each in ballots}
    if checked_in or ONSITE in used:
        return ONSITE
    if not ballots:
        return None
    written = used.pop() if len(used) == 1 else min(ballots, key=lambda each: (each.time, each.row)).channel
    named = written if written in CHANNELS else channel_named(written)
    return REMOTE if named in (None, ONSITE) else named


def attendance_by_channel(holders: Iterable[tuple[HolderCount, bool]]) -> Attendance:
    """Each holder, who is given with whether they checked in, attends by one channel."""
    votes: dict[str, list[int]] = {each: [] for each in (*CHANNELS, REMOTE)}
    for holder, checked_in in holders:
        if holder.part.attends_with and (channel := channel_of(holder, checked_in)):
            votes[channel].append(holder.part.attends_with)
    return {channel: (len(each), sum(each)) for channel, each in votes.items() if each}


def attendance_line(t: Translator, attendance: Attendance) -> str:
    ways = [
        t("exchange.attendance.way", channel=channel_name(t, channel), holders=holders, votes=votes)
        for channel, (holders, votes) in attendance.items()
    ]
    return t("exchange.attendance.ways", ways=t("exchange.attendance.between").join(ways))
