"""What a new register does to all that is tied to a holder: shown in the preview, and done on adoption."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Literal, NamedTuple, get_args

from bot.readers.formats.cells import folded
from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables import demands
from bot.store.tables.common import bodies, meetings
from bot.store.tables.common.bodies import Body
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.demands import Signature
from bot.store.tables.people import invitations, links
from bot.store.tables.people.invitations import StoredInvitation
from bot.store.tables.people.links import Link
from bot.store.tables.registers import registers
from bot.store.tables.registers.registers import Purpose, StoredRegister, is_remembered
from bot.usecases.common.context import Context
from bot.usecases.common.holder_matching import Match, Target, known_by, match_holders
from bot.usecases.common.long_ledgers import QUICK
from bot.usecases.common.notify import event, tell
from bot.usecases.common.registers_in_use import InUse, registers_in_use
from bot.usecases.registers.account_changes import Moves, follow, moves_at
from rules.findings import Finding, finding
from rules.register import Entry, Register, match_key

_MOST_COMPARED = 5_000  # accounts
_TIES_AT_ONCE = 500
# In the order that the preview lists them.
_Change = Literal[
    "unexcluded", "as-written", "papers", "replaced", "left", "renamed", "moved", "split", "joined"
]


@dataclass(frozen=True)
class Succession:
    meetings: list[Moves]
    carried: list[tuple[Link, Match]]  # links that must be repeated to reach their holder
    lapsed: list[tuple[Link, Match]]  # links that will lead to nobody, though their holder may still be there
    invitations: list[tuple[StoredInvitation, Match]]
    signatures: list[tuple[Signature, Match | None]]  # of each demand that is not closed
    superseded: list[int]  # the registers whose holders are told if their link lapses

    def warnings(self, everyone: Iterable[Match]) -> list[Finding]:
        """The gravest first, and last those of `everyone` to whom nothing is tied yet.

        A holder who only sold, or bought in a further account, is no news.
        """
        found = [each for match in self._matches() for each in _changes(match)]
        found += [each for moves in self.meetings for each in _changes_to_details(moves)]
        found.sort(key=lambda each: (get_args(_Change).index(each[0]), repr(each)))
        found += [each for match in everyone for each in _changes(match)]
        return list({repr(each): each for _, each in found}.values())

    def doubts(self) -> list[Match]:
        """Those of which staff may say that only the name was corrected."""
        return list({each.was.account: each for each in self._matches() if each.maybe}.values())

    def joins(self, before: str, after: str) -> bool:
        """Whether anything of the holder who had one account goes to the holder who has the other."""
        return any(
            match_key(before) in map(match_key, each.was.accounts) and each.holder_of(after)
            for each in self._matches()
        )

    def _matches(self) -> Iterator[Match]:
        for _, match in (*self.carried, *self.lapsed, *self.invitations, *self.signatures):
            if match:
                yield match
        for moves in self.meetings:
            yield from (*moves.named.values(), *moves.acted.values())


class _Ties(NamedTuple):
    carried: list[tuple[Link, Match]]
    lapsed: list[tuple[Link, Match]]
    invitations: list[tuple[StoredInvitation, Match]]


@dataclass(frozen=True)
class Survey:
    """Whose links and which invitations a stored register disturbs, of those that there were at the time."""

    in_use: InUse
    last_link: int
    last_invitation: int
    people: set[int] = field(default_factory=set)
    invitations: set[int] = field(default_factory=set)


async def survey_ties(ctx: Context, meeting: StoredMeeting, target: Target, digest: str) -> Survey | None:
    """So that `plan_succession` need not go through a large body's in the turn to write. It may commit."""
    if max(await links.last_id(ctx.tx), await invitations.last_id(ctx.tx)) <= QUICK:
        return None
    async with ctx.tx.aside() as tx:
        ctx, body = replace(ctx, tx=tx), await bodies.get(tx, meeting.body_id)
        in_use = await registers_in_use(ctx, body)
        survey = Survey(in_use, await links.last_id(tx), await invitations.last_id(tx))
        people, codes = await links.people_linked_after(tx, body.id, 0), range(survey.last_invitation + 1)
        ties = await _ties_among(ctx, body, in_use, target, digest, people, codes)
    survey.people.update(link.person_id for link, _ in ties.carried + ties.lapsed)
    survey.invitations.update(each.id for each, _ in ties.invitations)
    return survey


async def plan_succession(
    ctx: Context,
    meeting: StoredMeeting,
    purpose: Purpose,
    target: Target,
    digest: str,
    survey: Survey | None = None,
) -> Succession:
    """It only reads."""
    tx, body = ctx.tx, await bodies.get(ctx.tx, meeting.body_id)
    in_use = await registers_in_use(ctx, body)
    taking_over = [
        each
        for each in await meetings.of_bodies(tx, [body.id])
        if purpose != "closing"
        and each.status in ("draft", "published")
        and (each.register_id is None or (each.id, purpose) == (meeting.id, "record"))
    ]
    if survey and survey.in_use == in_use:
        people = survey.people | await links.people_linked_after(tx, body.id, survey.last_link)
        codes = [*survey.invitations, *range(survey.last_invitation + 1, await invitations.last_id(tx) + 1)]
        ties = await _ties_among(ctx, body, in_use, target, digest, people, codes)
    else:
        ties = await _ties(ctx, body, in_use, target, digest, None, None)
    running = [each for each in await demands.of_bodies(tx, [body.id]) if each.status != "closed"]
    signed = {
        one: known_by(one.account, one.name, one.holder_number)
        for each in (running if purpose != "closing" else [])
        for one in await demands.signatures_of(tx, each.id)
    }
    matches = await match_holders(tx, signed.values(), in_use.every, target)
    return Succession(
        [await moves_at(tx, each, target) for each in taking_over],
        *ties,
        [(each, matches.get(entry)) for each, entry in signed.items()],
        in_use.ids if purpose != "closing" else [],
    )


async def _ties_among(
    ctx: Context,
    body: Body,
    in_use: InUse,
    target: Target,
    digest: str,
    people: Iterable[int],
    codes: Iterable[int],
) -> _Ties:
    """A few at a time, between which the event loop serves others."""
    found = _Ties([], [], [])
    for some in zip_longest(
        batches(sorted(people), _TIES_AT_ONCE), batches(codes, _TIES_AT_ONCE), fillvalue=()
    ):
        ties = await _ties(ctx, body, in_use, target, digest, *some)
        found.carried.extend(ties.carried)
        found.lapsed.extend(ties.lapsed)
        found.invitations.extend(ties.invitations)
    return found


async def _ties(
    ctx: Context,
    body: Body,
    in_use: InUse,
    target: Target,
    digest: str,
    people: Sequence[int] | None,
    codes: Sequence[int] | None,
) -> _Ties:
    """The links of these people and the invitations of these ids, or all of them, that must change."""
    tx = ctx.tx
    # Of a stored register the database can tell which links are in doubt, which keeps adoption short.
    unchanged_on = target.rows if isinstance(target.rows, int) and not target.per_head else None
    linked = await links.of_body(tx, body.id, unchanged_on, in_use.every, people)
    invited = await invitations.of_holders(tx, body.id, ctx.now, unchanged_on, codes)
    known = [*(each.known for each in linked), *(each.known for each in invited)]
    matches = await match_holders(tx, known, in_use.every, target)
    # The same list again is how staff say, after all, that a name was only corrected.
    again = body.register_id and (await registers.get(tx, body.register_id)).digest == digest

    def is_cut_off(match: Match) -> bool:
        doubtful = not match.now and bool(match.others or target.per_head)
        return doubtful and (match.source in in_use.ids or bool(again and match.maybe))

    def has_moved(known: Entry) -> bool:
        now = matches[known].now
        return len(now) == 1 and not is_remembered(known, now[0])

    holding = {each.origin for each in linked if matches[each.known].now}
    lapsed = {
        each.origin: each for each in linked if each.origin not in holding and is_cut_off(matches[each.known])
    }
    carried = [
        (each, match)
        for each in linked
        if (match := matches[each.known]).now
        and (len(match.now) > 1 or not each.is_to(match.now[0]))
        and not all([await links.to_holder(tx, body.id, holder) for holder in match.now])
    ]
    return _Ties(
        carried,
        [(each, matches[each.known]) for each in lapsed.values()],
        [
            (each, match)
            for each in invited
            if is_cut_off(match := matches[each.known]) or has_moved(each.known)
        ],
    )


async def match_everyone(tx: Transaction, register: StoredRegister, target: Target) -> list[Match]:
    """Nobody, of a register so long that no one would read of changes which take nothing from anyone."""
    if register.accounts > _MOST_COMPARED:
        return []
    holders = Register(await registers.every_entry(tx, register.id)).holders.values()
    known = [each.entries[0] for each in holders]
    matches = await match_holders(tx, known, [register.id], target, whole=True)
    return [matches[each] for each in known]


async def carry_out(ctx: Context, plan: Succession) -> None:
    for moves in plan.meetings:
        await follow(ctx, moves)
    for link, match in plan.carried:
        await links.repeat(ctx.tx, link, match.now)
    for link, match in plan.lapsed:
        if match.source in plan.superseded:
            await tell(ctx, [link.person_id], event("link-lapsed", link.id))
    for invitation, match in plan.invitations:
        if match.now:
            await invitations.readdress(ctx.tx, invitation.id, match.now[0])
    if (signed := [one for each in plan.signatures for one in _signed_now(*each)]) != [
        each for each, _ in plan.signatures
    ]:
        await demands.replace_signatures(ctx.tx, signed)


def _signed_now(signature: Signature, match: Match | None) -> list[Signature]:
    if match is None:
        return [signature]
    accounts = match.accounts_for(known_by(signature.account).account)
    signed: list[Signature] = []
    for account in accounts:
        holder = match.holder_of(account)
        now = replace(signature, name=holder.name, holder_number=holder.number) if holder else signature
        # The votes that were measured at submission count once.
        signed.append(replace(now, account=account, votes=0 if signed else now.votes))
    return signed


def _changes(match: Match) -> Iterator[tuple[_Change, Finding]]:
    was, now = match.was, match.now
    who = {"name": was.name, "accounts": was.accounts}
    if not now:
        if match.others:
            yield (
                "replaced",
                finding("register.holder.replaced", others=[each.name for each in match.others], **who),
            )
        elif match.by_name:
            yield "left", finding("register.holder.left", **who)
    elif len(now) > 1:
        yield "split", finding("register.holder.split", parts=[each.account for each in now], **who)
    elif folded(was.name) not in (folded(each.name) for each in now[0].entries):
        yield "renamed", finding("register.holder.renamed", new_name=now[0].name, **who)
    elif not any(map(match.holder_of, was.accounts)):
        yield "moved", finding("register.holder.moved", new_accounts=now[0].accounts, **who)


def _changes_to_details(moves: Moves) -> Iterator[tuple[_Change, Finding]]:
    details = moves.meeting.details
    barred = {each.account for each in details.excluded} | {
        one for each in details.proposals for one in each.recused
    }
    if moves.misdirected:
        yield (
            "papers",
            finding("register.holder.papers", title=details.title, numbers=list(map(str, moves.misdirected))),
        )
    for account, match in moves.as_written.items():
        others = [each.name for each in match.others]
        yield (
            "as-written",
            finding(
                "register.holder.as-written",
                title=details.title,
                account=account,
                name=match.was.name,
                others=others,
            ),
        )
    for account, match in moves.named.items():
        who = {"title": details.title, "name": match.was.name}
        if account in barred and match.maybe:
            yield "unexcluded", finding("register.holder.unexcluded", other=match.maybe.name, **who)
        elif account in barred and len(match.now) == 1 and len(match.now[0].entries) > len(match.was.entries):
            yield "joined", finding("register.holder.joined", accounts=match.now[0].accounts, **who)
