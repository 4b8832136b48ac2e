"""Whose part in a count a change to the meeting's details can alter, so that the rest need no recount."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from rules.authority import in_window
from rules.extension import TICK
from rules.meeting import Exclusion, Meeting, Sitting
from rules.objection_period import with_whole_period

# A change to any field but these is taken to affect everybody.
_HOURS = ("ends", "voting_closes", "suspensions", "adjournments", "terminated")
_LISTS = ("excluded", "insiders", "nominees")
_PROPOSAL_LISTS = ("recused", "deferred_by")


def accounts_affected(old: Sitting, new: Sitting, latest: Mapping[str, datetime]) -> set[str] | None:
    """None if it may be anybody's. `latest` is the time of the last ballot by each channel."""
    if old == new:
        return set()
    if (old.rulebook, old.edition, _rest(old.meeting)) != (new.rulebook, new.edition, _rest(new.meeting)):
        return None
    # A window opens and shuts only at these times, so two that agree on both sides of each agree throughout.
    edges = {edge + step * TICK for each in (old, new) for edge in _edges(each) for step in (-1, 0, 1)}
    for channel, last in latest.items():
        times = [last, *(each for each in edges if each < last)]
        if any(in_window(old, each, channel) != in_window(new, each, channel) for each in times):
            return None
    changed = (named for _, named in _named(old.meeting) ^ _named(new.meeting))
    return {each.account if isinstance(each, Exclusion) else each for each in changed}


def _rest(meeting: Meeting) -> object:
    of_proposals = {"__all__": {*_PROPOSAL_LISTS, "deferred"}}
    return meeting.model_dump(exclude={**dict.fromkeys(_HOURS + _LISTS, True), "proposals": of_proposals})


def _edges(sitting: Sitting) -> Iterator[datetime]:
    for meeting in (sitting.meeting, with_whole_period(sitting).meeting):
        times = [meeting.starts, meeting.ends, meeting.voting_opens, meeting.voting_closes]
        times += [time for each in meeting.suspensions for time in (each.since, each.until)]
        times += [time for each in meeting.adjournments for time in (each.since, each.until)]
        yield from filter(None, [*times, meeting.terminated])


def _named(meeting: Meeting) -> set[tuple[object, str | Exclusion]]:
    """Each account, with the list that it is on."""
    lists: dict[object, tuple[str | Exclusion, ...]] = {name: getattr(meeting, name) for name in _LISTS}
    lists |= {(each.id, name): getattr(each, name) for each in meeting.proposals for name in _PROPOSAL_LISTS}
    return {(name, each) for name, listed in lists.items() for each in listed}
