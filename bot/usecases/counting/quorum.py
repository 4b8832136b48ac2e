"""The largest holders who have yet to vote, and how far down that list the quorum lies.

Nothing here holds a choice, or a figure from which one follows.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import AsyncIterator, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from bot.store.engine.database import Transaction
from bot.store.tables import call_notes, voting
from bot.store.tables.call_notes import CallNote
from bot.store.tables.common import ledger, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.registers import ranking, registers
from bot.store.tables.registers.contacts import phones_of
from bot.store.tables.registers.ranking import Ranking
from bot.usecases.common.access import Permission, log_action, log_browsing, staffed_meeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import count_inputs_of, read_entries
from bot.usecases.common.phase import phase_of, require_published
from bot.usecases.counting.count import groups_of, named_franchise, record_register_id
from bot.usecases.counting.running_totals import result_of
from rules.findings import refusal
from rules.franchise import Rights
from rules.outcome import Hurdle, ProposalResult
from rules.register import Entry, Holder

LONGEST_NOTE = 500
_HOLDERS_AT_ONCE = 1000


@dataclass(frozen=True)
class Absentee:
    """A holder with votes who has used none. One who has checked in already counts towards the quorum."""

    place: int  # from 1
    holder: Holder
    votes: int
    attending: bool
    barred: list[str]  # proposals
    running_total: int  # the votes that would attend with them and everybody above
    notes: list[CallNote]

    @property
    def phones(self) -> list[str]:
        return phones_of(self.holder)


@dataclass(frozen=True)
class QuorumLine:
    """The quorum of the proposals that share it."""

    proposals: list[str]
    quorum: Hurdle
    place: int | None  # of the absentee who completes it. None if it is reached, or out of their reach


@dataclass(frozen=True)
class _Other:
    """A holder whose votes do not follow from their holding alone."""

    rights: Rights
    attending: bool = False
    attended: Sequence[str] = ()  # proposals

    def adds_to(self, proposal: str) -> int:
        return (
            self.rights.weight if self.rights.may_vote_on(proposal) and proposal not in self.attended else 0
        )


@dataclass(frozen=True)
class Quorum:
    meeting: StoredMeeting
    attending_holders: int
    attending_votes: int
    voting_total: int
    takes_votes: bool  # once it does not, there is nobody to list
    lines: list[QuorumLine] = field(default_factory=list)
    absentees: list[Absentee] = field(default_factory=list)
    more: bool = False


async def look_at_quorum(
    ctx: Context, meeting_id: int, skip: int, most: int, *, exporting: bool = False
) -> Quorum:
    """Commits. Who has voted is not public, so the look is logged."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    if meeting.status == "draft":
        raise refusal("meeting.still-draft")
    record_register_id(meeting)
    await (
        log_action(ctx, meeting, "quorum.deed.exported")
        if exporting
        else log_browsing(ctx, meeting, "quorum.deed.looked")
    )
    return await quorum_of(ctx, meeting, skip, most)


async def quorum_of(ctx: Context, meeting: StoredMeeting, skip: int, most: int) -> Quorum:
    """Commits. The caller has decided that the actor may see it, and has logged the look."""
    async with ctx.tx.aside() as tx:
        meeting = await meetings.find(tx, meeting.id) or meeting
        result = await result_of(tx, meeting)
        figures = (meeting, result.attending_holders, result.attending_votes, result.voting_total)
        # Where silence is consent, nobody needs to vote.
        if phase_of(meeting, ctx.now) in ("closed", "announced", "cancelled") or meeting.sitting.objection:
            return Quorum(*figures, False, _shared((each, None) for each in _quorate(result.proposals)))
        waiting = await _waiting_at(tx, meeting)
        lines = _shared([(each, await waiting.line_for(each)) for each in _quorate(result.proposals)])
        listed = await waiting.between(skip, skip + most + 1, result.attending_votes)
        absentees: list[Absentee] = []
        for start in range(0, min(len(listed), most), _HOLDERS_AT_ONCE):
            some = listed[start : min(start + _HOLDERS_AT_ONCE, most)]
            absentees += await _absentees(tx, meeting, waiting, some, skip + start + 1)
    return Quorum(*figures, True, lines, absentees, len(listed) > most)


def _quorate(proposals: Iterable[ProposalResult]) -> list[ProposalResult]:
    """Those that need a quorum."""
    return [each for each in proposals if each.quorum and not each.bars]


def _shared(places: Iterable[tuple[ProposalResult, int | None]]) -> list[QuorumLine]:
    alike: defaultdict[tuple[Hurdle, int | None], list[str]] = defaultdict(list)
    for result, place in places:
        assert result.quorum
        alike[result.quorum, place].append(result.proposal.id)
    return [QuorumLine(proposals, *key) for key, proposals in alike.items()]


@dataclass(frozen=True)
class _Waiting:
    """The register in order of holding, less those who have voted or have no vote."""

    ranking: Ranking
    left_out: set[str]
    others: dict[str, _Other]
    ordinary: Rights  # of anybody else, but for the number of votes
    _lines: dict[object, int | None] = field(default_factory=dict)  # most proposals share one

    async def _parts(self) -> AsyncIterator[list[tuple[str, int]]]:
        async for keys, holdings in self.ranking.parts():
            yield [
                each for each in zip(keys, holdings, strict=True) if each[1] and each[0] not in self.left_out
            ]

    async def line_for(self, result: ProposalResult) -> int | None:
        assert result.quorum
        short, proposal = result.quorum.short_by, result.proposal.id
        if not short:
            return None
        adds = {key: each.adds_to(proposal) for key, each in self.others.items()}
        may_vote = self.ordinary.may_vote_on(proposal)
        alike = (short, may_vote, tuple(adds.values()))
        if alike not in self._lines:
            self._lines[alike] = await self._place_of(short, may_vote, adds)
        return self._lines[alike]

    async def _place_of(self, short: int, may_vote: bool, adds: dict[str, int]) -> int | None:
        passed = 0
        async for part in self._parts():
            totals = [0, *accumulate(adds.get(key, holding * may_vote) for key, holding in part)]
            if totals[-1] >= short:
                return passed + bisect_left(totals, short)
            short, passed = short - totals[-1], passed + len(part)
        return None

    async def between(self, start: int, stop: int, attending: int) -> list[tuple[str, int]]:
        """Each key with its running total."""
        adds = {key: 0 if each.attending else each.rights.weight for key, each in self.others.items()}
        found, passed = list[tuple[str, int]](), 0
        async for part in self._parts():
            totals = [*accumulate((adds.get(*each) for each in part), initial=attending)]
            places = range(max(start - passed, 0), min(stop - passed, len(part)))
            found += [(part[place][0], totals[place + 1]) for place in places]
            attending, passed = totals[-1], passed + len(part)
            if passed >= stop:
                break
        return found


async def _waiting_at(tx: Transaction, meeting: StoredMeeting) -> _Waiting:
    register_id, voted = record_register_id(meeting), await voting.voted_keys(tx, meeting.id)
    at_the_door = read_entries(await ledger.of_kinds(tx, meeting.id, "check-in", "correction"))
    accounts = [*meeting.details.named_accounts(), *count_inputs_of(at_the_door).checked_in]
    if meeting.rulebook.blanks.ask_again:
        accounts += await voting.heard_with_votes_unused(tx, meeting.id, register_id)
    if meeting.closing_register_id:
        accounts += await ranking.accounts_with_less_on(tx, register_id, meeting.closing_register_id)
    others: dict[str, _Other] = {}
    async for group in groups_of(tx, meeting, accounts):
        holders = group.franchise.register.holders
        others |= {key: _Other(group.franchise.rights(holders[key])) for key in group.keys}
        for each in group.counted():
            others[each.rights.holder.key] = _Other(
                each.rights, bool(each.part.attends_with), [*each.part.columns]
            )
    voteless = {
        key
        for key, each in others.items()
        if not (each.rights.weight and any(map(each.rights.may_vote_on, meeting.sitting.agenda)))
    }
    return _Waiting(
        await ranking.ranking_of(tx, await registers.get(tx, register_id)),
        voted | voteless,
        others,
        (await named_franchise(tx, meeting)).rights(Holder((Entry("", "", 1),))),
    )


async def _absentees(
    tx: Transaction, meeting: StoredMeeting, waiting: _Waiting, listed: list[tuple[str, int]], first: int
) -> list[Absentee]:
    totals, notes = dict(listed), defaultdict[str, list[CallNote]](list)
    for note in await call_notes.of_meeting(tx, meeting.id, totals):
        notes[note.holder_key].append(note)
    found = []
    for place, holder in enumerate(await ranking.with_keys(tx, record_register_id(meeting), totals), first):
        other = waiting.others.get(holder.key)
        votes, rights = (other.rights.weight, other.rights) if other else (holder.holding, waiting.ordinary)
        attending = bool(other and other.attending)
        found.append(
            Absentee(place, holder, votes, attending, [*rights.barred], totals[holder.key], notes[holder.key])
        )
    return found


async def note_call(ctx: Context, meeting_id: int, holder_key: str, text: str) -> Holder:
    meeting, text = await staffed_meeting(ctx, meeting_id, Permission.CLERK), " ".join(text.split())
    require_published(meeting)
    if not (found := await ranking.with_keys(ctx.tx, record_register_id(meeting), [holder_key])):
        raise refusal("link.nobody-found")
    if not text:
        raise refusal("quorum.note-empty")
    if len(text) > LONGEST_NOTE:
        raise refusal("quorum.note-too-long", most=LONGEST_NOTE)
    who = {"person_id": ctx.actor.id, "name": ctx.actor.name}
    await call_notes.add(ctx.tx, meeting_id=meeting.id, holder_key=holder_key, text=text, at=ctx.now, **who)
    return found[0]


async def calls_made(ctx: Context, meeting_id: int) -> list[tuple[CallNote, Holder | None]]:
    """Also to holders who have voted since. Commits."""
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    async with ctx.tx.aside() as tx:
        notes = await call_notes.of_meeting(tx, meeting.id)
        found = await ranking.with_keys(tx, record_register_id(meeting), (each.holder_key for each in notes))
    holders = {each.key: each for each in found}
    return [(each, holders.get(each.holder_key)) for each in notes]
