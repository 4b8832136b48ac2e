"""Works out the entries that papers would become. What is shown and what is recorded both come from here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from hashlib import sha256

from bot.store.tables.common import ledger
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.paper_ballots import StoredPaper
from bot.usecases.common.codes import new_code
from bot.usecases.common.context import Context
from bot.usecases.common.entries import (
    BallotEntry,
    CorrectionEntry,
    Entries,
    Entry,
    MandateEntry,
    Paper,
    RevocationEntry,
    mandates_of,
    read_entries,
    unstruck,
)
from bot.usecases.common.ledger import signature
from bot.usecases.common.paper_items import CheckIn, PaperBallot, PaperMandate, Transcript
from bot.usecases.common.paper_numbers import marks_on
from bot.usecases.common.seats import Seat, register_part, seats_in
from bot.usecases.counting.count import record_register_id
from bot.usecases.onsite.check_in import check_in_entry, not_on_register
from bot.usecases.paper_ballots import checks
from bot.usecases.paper_ballots.effects import Effect, effect_of
from bot.usecases.proxies.director_proxies import DirectorProxies, director_proxies_at
from rules.findings import Finding, Refused, refusal
from rules.register import Register
from rules.room import name_key


@dataclass
class Review:
    transcript: Transcript
    origin: Paper
    id: int = 0  # none until it is submitted
    struck: checks.Strikable | None = None
    entries: Entries = field(default_factory=dict)  # under the numbers that they would get
    effects: list[Effect] = field(default_factory=list)  # one for each holder touched, the paper's own last
    doubts: list[Finding] = field(default_factory=list)
    fault: Finding | None = None


def to_review(stored: StoredPaper) -> Review:
    transcript = Transcript.model_validate_json(stored.content)
    origin = Paper(
        entered_by=stored.entered_by,
        entered_by_name=stored.entered_by_name,
        entered_at=stored.entered_at,
        reference=f"{transcript.reference}:{transcript.row}" if transcript.row else transcript.reference,
        scans=transcript.scans or None,
    )
    return Review(transcript, origin, stored.id)


def digest_of(reviews: Sequence[Review]) -> str:
    """Ties a confirmation to the effects that the confirmer read."""
    read = [
        (each.id, each.origin.scans, each.doubts, [effect.gist() for effect in each.effects])
        for each in reviews
    ]
    return sha256(repr(read).encode()).hexdigest()


async def fill_reviews(ctx: Context, meeting: StoredMeeting, reviews: Sequence[Review]) -> None:
    """Fills each review in, as if those before it that have no fault were in the ledger."""
    numbers = [each.transcript.strikes for each in reviews if each.transcript.strikes]
    targets = read_entries(await ledger.numbered(ctx.tx, meeting.id, numbers))
    accounts = [each.transcript.item.account for each in reviews if each.transcript.item]
    accounts += [each.account for each in targets.values() if isinstance(each, checks.Strikable)]
    directors = await director_proxies_at(ctx.tx, meeting)
    register = await register_part(
        ctx.tx, meeting, [each.account for each in directors.members] if directors else accounts
    )
    seats, last = await seats_in(ctx.tx, meeting, register), (await ledger.head(ctx.tx, meeting.id)).seq
    for review in reviews:
        dry_run = _DryRun(ctx, meeting, register, seats, last, review, directors)
        try:
            await dry_run.run(targets)
        except Refused as refused:
            review.fault, review.entries, review.doubts = refused.findings[0], {}, []
        else:
            seats.update(dry_run.changed)
            last += len(review.entries)
            directors = dry_run.directors


@dataclass
class _DryRun:
    ctx: Context
    meeting: StoredMeeting
    register: Register
    seats: dict[str, Seat]
    last: int
    review: Review
    directors: DirectorProxies | None
    changed: dict[str, Seat] = field(default_factory=dict)

    async def run(self, targets: Entries) -> None:
        review, item, strikes = self.review, self.review.transcript.item, self.review.transcript.strikes
        revoked = self._strike(strikes, targets.get(strikes)) if strikes else None
        match item:
            case PaperBallot():
                self._ballot(item)
            case PaperMandate():
                self._mandate(item, revoked)
            case CheckIn():
                if review.struck is None or review.struck.kind != "check-in":
                    raise refusal("paper.fault.not-a-check-in")
                seat = self._seat(item.account)
                self._add(await check_in_entry(self.ctx, self.meeting, seat, item, review.struck.at))
        for key, after in self.changed.items():
            earlier = self.seats[key].entries
            added = {seq: each for seq, each in after.entries.items() if seq not in earlier}
            review.effects.append(
                effect_of(self.meeting.sitting, after.rights, earlier, added, self.directors)
            )
            review.doubts += checks.striking_doubts(after) if strikes else []

    def _strike(self, seq: int, target: Entry | None) -> datetime | None:
        """Returns when the holder revoked it, if it is a mandate and they did."""
        if not isinstance(target, checks.Strikable) or not checks.is_strikable(target):
            article = self.meeting.rulebook.articles.first_vote
            raise refusal("paper.fault.unstrikable", article, number=str(seq))
        self.review.struck, seat = target, self._seat(target.account)
        if seq not in unstruck(seat.entries):
            raise refusal("paper.fault.struck-already", number=str(seq))
        reason, paper, signed = self.review.transcript.reason, self.review.origin, signature(self.ctx)
        self._add(CorrectionEntry(account=target.account, strikes=seq, reason=reason, paper=paper, **signed))
        return seat.mandates[seq].revoked if seq in seat.mandates else None

    def _ballot(self, item: PaperBallot) -> None:
        record_register_id(self.meeting)
        sitting, seat = self.meeting.sitting, self._seat(item.account)
        marks = marks_on(sitting, seat.rights, item.lines)
        checks.require_sound_ballot(sitting, item, marks, self.ctx.now)
        agent = self.directors.spelling(item.agent) if self.directors and item.agent else item.agent
        # The count matches a proxy's name exactly, so it is spelt as in the mandate.
        spelt = {name_key(each.agent): each.agent for each in seat.mandates.values()}
        entry = BallotEntry(
            account=seat.holder.account,
            answers=marks.answers,
            amounts=marks.amounts,
            time=item.time,
            channel=item.channel,
            agent=spelt.get(name_key(agent), agent),
            code=new_code(2, 5),
            votes=seat.rights.weight,
            ignored={},
            paper=self.review.origin,
            **signature(self.ctx),
        )
        checks.require_new(seat, entry)
        ignored = effect_of(sitting, seat.rights, seat.entries, {self._next: entry}, self.directors).ignored
        self._add(entry.model_copy(update={"ignored": ignored}))
        self.review.doubts += checks.ballot_doubts(sitting, seat, self._seat(item.account), entry)

    def _mandate(self, item: PaperMandate, revoked: datetime | None) -> None:
        sitting, seat, seq = self.meeting.sitting, self._seat(item.account), self._next
        checks.require_sound_mandate(sitting, item, self.ctx.now)
        account, signed, struck = seat.holder.account, signature(self.ctx), self.review.struck
        details = item.model_dump(
            include={"lodged", "valid_until", "discretion", "instructions", "allocations"}
        )
        agent = self.directors.spelling(item.agent) if self.directors else item.agent
        entry = MandateEntry(account=account, agent=agent, paper=self.review.origin, **details, **signed)
        checks.require_new(seat, entry)
        if self.directors:
            self.directors.require_lawful(mandates_of({seq: entry})[seq])
            self.review.doubts += self.directors.uncarried(account, agent)
        self._add(entry)
        # Correcting a mandate must not undo its holder's revocation.
        if time := item.revoked or (revoked if struck and struck.account == account else None):
            self._add(RevocationEntry(account=account, mandate=seq, time=time, **signed))
        self.review.doubts += checks.mandate_doubts(sitting, seat, entry)

    @property
    def _next(self) -> int:
        return self.last + len(self.review.entries) + 1

    def _seat(self, account: str) -> Seat:
        holder = self.directors.member(account) if self.directors else self.register.find(account)
        if holder is None:
            raise not_on_register(self.meeting, account)
        return self.changed.get(holder.key) or self.seats[holder.key]

    def _add(self, entry: checks.Strikable | CorrectionEntry | RevocationEntry) -> None:
        seat, seq = self._seat(entry.account), self._next
        if self.directors:
            self.directors = self.directors.with_entries({seq: entry})
            seat = replace(seat, usable=self.directors.usable(seat.holder, seat.entries | {seq: entry}))
        self.changed[seat.holder.key] = seat.with_entry(self.meeting.sitting, seq, entry)
        self.review.entries[seq] = entry
