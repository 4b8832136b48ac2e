"""Who attended a meeting, and through whom."""

from collections import defaultdict
from typing import NamedTuple

from bot.usecases.common.entries import CheckInEntry, unstruck
from bot.usecases.counting.audit_trail import AuditTrail
from rules.ballots import ONSITE
from rules.count import HolderCount


class Attendee(NamedTuple):
    counted: HolderCount
    votes: int
    on_site: bool
    silent: bool  # attends only by not objecting
    agents: tuple[str, ...]
    came_as: tuple[str, ...]  # such as a company's legal representative, who needs no mandate


def attendees_in(trail: AuditTrail) -> list[Attendee]:
    """Those who attend with a vote, and those who came to the room without one."""
    arrivals: defaultdict[str, list[CheckInEntry]] = defaultdict(list)
    for entry in unstruck(trail.entries).values():
        if isinstance(entry, CheckInEntry) and (holder := trail.register.find(entry.account)):
            arrivals[holder.key].append(entry)
    found = []
    for each in trail.count.holders:
        holder, votes = each.rights.holder, each.part.attends_with
        came, ballots = arrivals.get(holder.key, []), [lines[0] for lines in each.casting.lines.values()]
        if came or votes:
            agents = [one.attendee for one in came if one.as_proxy]
            agents += [one.agent for one in ballots if one.agent]
            on_site = bool(came) or ONSITE in [one.channel for one in ballots]
            came_as = {one.attendee for one in came if not one.as_proxy} - {holder.name}
            names = tuple(dict.fromkeys(agents)), tuple(sorted(came_as))
            found.append(Attendee(each, votes, on_site, not (came or ballots), *names))
    return found
