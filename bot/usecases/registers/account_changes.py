"""What a meeting keeps under an account follows its holder to a new register, and passes to nobody else."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from bot.i18n import CHINESE, Translator
from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables import amendments, exchange, paper_ballots, proxies
from bot.store.tables.common import audit, entry_details, ledger, meetings
from bot.store.tables.common.ledger import Line
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.proxies import StoredMandate
from bot.store.tables.registers import declarations, registers
from bot.usecases.common.context import Context
from bot.usecases.common.entries import (
    CheckInEntry,
    CorrectionEntry,
    Entries,
    MandateEntry,
    RevocationEntry,
    account_in,
    mandates_of,
    read_entries,
    unstruck,
)
from bot.usecases.common.holder_matching import Match, Target, known_by, match_holders
from bot.usecases.common.ledger import change_details, record, signature
from bot.usecases.common.long_ledgers import aside_if_long, read_through
from bot.usecases.common.notify import event, tell
from bot.usecases.common.personal_details import with_details
from bot.usecases.common.seats import closing_part, register_id_of, register_part
from bot.usecases.common.stored_values import DraftFromFile
from bot.usecases.paper_ballots.confirming import reject
from bot.usecases.paper_ballots.dry_run import to_review
from bot.usecases.registers.named_accounts import renamed
from rules.colleagues import member_named
from rules.findings import Finding, finding, refusal
from rules.franchise import Franchise
from rules.register import Register

_HOLDERS_AT_ONCE = 500


@dataclass(frozen=True)
class Moves:
    """By what the meeting has on record."""

    meeting: StoredMeeting
    named: dict[str, Match]  # accounts in its details
    as_written: dict[str, Match]  # accounts in a meeting file that has had no register of its own
    acted: dict[str, Match]  # accounts with a mandate, a check-in, a reply or a declaration
    agents: dict[str, Match]  # colleagues, as mandates name them
    entries: Entries
    waiting: dict[int, str]  # the account on each paper that awaits its second person

    @property
    def misdirected(self) -> list[int]:
        """The papers whose account would no longer lead to their holder."""
        return [key for key, account in self.waiting.items() if account not in _now(self, account)]


async def unmatched_names(tx: Transaction, meeting: StoredMeeting) -> list[Finding]:
    """An exclusion that matches nobody is either harmless or a slip that leaves an affiliate voting."""
    named = meeting.details.named_accounts() if meeting.register_id else []
    register = await register_part(tx, meeting, named)
    lost = [account for account in named if register.find(account) is None]
    return [finding("result.unknown-accounts.meeting", accounts=lost)] if lost else []


async def moves_at(tx: Transaction, meeting: StoredMeeting, target: Target) -> Moves:
    current, adopted = await register_id_of(tx, meeting), await registers.adopted(tx, meeting.body_id)
    actions = [each for each in await audit.of_meeting(tx, meeting.body_id, meeting.id) if each.meeting_id]
    # An account may have left the register in use. It is looked for on those that the meeting had before.
    since = sum(bool(actions and each.adopted_at and each.adopted_at >= actions[-1].at) for each in adopted)
    had = adopted[: since + 1]
    # Once it has a record-date register, no later list of another kind names its holders.
    records = [each for each in had if (each.meeting_id, each.purpose) == (meeting.id, "record")]
    before = had[had.index(records[-1]) + 1 :] if records else had
    own_first = [*records, *sorted(before, key=lambda each: each.meeting_id != meeting.id), *had]
    sources = list(dict.fromkeys(filter(None, [current, *(each.id for each in own_first)])))

    async def matched(accounts: Iterable[str], *, whole: bool = False) -> dict[str, Match]:
        known = {account: known_by(account) for account in accounts}
        found = await match_holders(tx, known.values(), sources, target, whole=whole)
        return {account: found[each] for account, each in known.items() if each in found}

    named = await matched(meeting.details.named_accounts(), whole=True)
    fresh = (
        meeting.status == "draft"
        and bool(actions)
        and all(each.deed in set(DraftFromFile) for each in actions)
    )
    as_written = {account: each for account, each in named.items() if fresh and each.others}
    lines = await ledger.of_kinds(tx, meeting.id, "mandate", "revocation", "correction", "check-in")
    entries = with_details(unstruck(read_entries(lines)), await entry_details.of_meeting(tx, meeting.id))
    accounts = [each.account for each in entries.values() if isinstance(each, MandateEntry | CheckInEntry)]
    accounts += [each.account for each in await amendments.feedback_of(tx, meeting.id)]
    accounts += [
        each.account for each in await declarations.of_meeting(tx, meeting.id) if each.state == "waiting"
    ]
    if request := await amendments.latest_request(tx, meeting.id):
        accounts += await amendments.answers_to(tx, request.id)
    colleagues = await _colleagues(tx, meeting, current, entries)
    items = {
        each.id: to_review(each).transcript.item
        for each in await paper_ballots.in_state(tx, meeting.id, "waiting")
    }
    waiting = {key: item.account for key, item in items.items() if item}
    acted = await matched([*accounts, *waiting.values(), *colleagues.values()])
    return Moves(
        meeting,
        {account: each for account, each in named.items() if account not in as_written},
        as_written,
        acted,
        {written: acted[account] for written, account in colleagues.items()},
        entries,
        waiting,
    )


async def _colleagues(
    tx: Transaction, meeting: StoredMeeting, register_id: int | None, entries: Entries
) -> dict[str, str]:
    agents = {each.agent for each in mandates_of(entries).values()}
    if not (agents and register_id and meeting.rulebook.proxy.colleagues):
        return {}
    franchise = Franchise(meeting.sitting, Register(await registers.every_entry(tx, register_id)))
    return {each: member.account for each in agents if (member := member_named(franchise, each))}


async def follow(ctx: Context, moves: Moves) -> None:
    """Just before the new register takes over."""
    meeting = moves.meeting
    if (details := renamed(meeting.details, moves.named)) != meeting.details:
        await change_details(ctx, meeting, details, "exclusions")
    await _follow_mandates(ctx, moves)
    for seq, entry in moves.entries.items():
        if isinstance(entry, CheckInEntry) and (accounts := _now(moves, entry.account)) != [entry.account]:
            await _strike(ctx, meeting, seq, entry.account)
            for account in accounts:
                await record(ctx, meeting, entry.model_copy(update={"account": account}))
    await _follow_answers(ctx.tx, moves)
    if moves.misdirected:
        await reject(ctx, meeting.id, moves.misdirected, _reason(ctx))


def _now(moves: Moves, account: str) -> list[str]:
    """Empty if the account is now someone else's, and its holder is on the register no more."""
    match = moves.acted.get(account)
    accounts = match.accounts_for(account) if match else [account]
    return accounts if match is None or match.now or accounts == [account] else []


async def _follow_mandates(ctx: Context, moves: Moves) -> None:
    """One that moves is the same mandate, with its signature and its time of lodging."""
    meeting, lodged = moves.meeting, set[object]()
    for seq, mandate in mandates_of(moves.entries).items():
        entry, agent = moves.entries[seq], _agent_now(moves, mandate.agent)
        accounts, match = _now(moves, mandate.account) if agent else [], moves.acted.get(mandate.account)
        # The parts of a holder who split each have the mandate, and need only one if they join again.
        marks = {
            account: ((match and match.holder_of(account)) or account, agent, mandate.lodged, mandate.revoked)
            for account in accounts
        }
        accounts = [account for account in accounts if marks[account] not in lodged]
        lodged.update(marks.values())
        if (accounts, agent) == ([mandate.account], mandate.agent) or not isinstance(entry, MandateEntry):
            continue
        await _strike(ctx, meeting, seq, entry.account)
        stored = next(iter(await proxies.recorded_as(ctx.tx, meeting.id, [seq])), None)
        for account in accounts:
            again = await record(ctx, meeting, entry.model_copy(update={"account": account, "agent": agent}))
            if mandate.revoked:
                ended = RevocationEntry(
                    account=account, mandate=again, time=mandate.revoked, **signature(ctx)
                )
                await record(ctx, meeting, ended)
            if stored and account == accounts[0]:
                await proxies.update_mandate(ctx.tx, stored.id, seq=again, account=account)
            elif stored:
                await proxies.repeat_mandates(ctx.tx, replace(stored, seq=again, account=account))
        if stored and not accounts and stored.state in ("offered", "accepted"):
            await proxies.update_mandate(ctx.tx, stored.id, state="revoked", changed_at=ctx.now)
            if not marks:
                people = {stored.agent_id, None if entry.paper else entry.by}
                await tell(ctx, list(filter(None, people)), event("mandate-lapsed", meeting.id, stored.id))


async def lapsed_mandate(
    ctx: Context, meeting_id: int, mandate_id: int
) -> tuple[StoredMeeting, StoredMandate]:
    """For its proxy, and for whoever gave it."""
    meeting = await meetings.find(ctx.tx, meeting_id)
    for mandate in await proxies.among(ctx.tx, [mandate_id]):
        given = read_entries(await ledger.numbered(ctx.tx, mandate.meeting_id, [mandate.seq]))
        if meeting and ctx.actor.id in (mandate.agent_id, given[mandate.seq].by):
            ctx.vocabulary.follow(meeting.rulebook)
            return meeting, mandate
    raise refusal("proxy.no-offer")


def _agent_now(moves: Moves, written: str) -> str:
    """Empty for a colleague who has left the list."""
    match = moves.agents.get(written)
    if match is None:
        return written
    if not match.now:
        return ""
    return match.now[0].name if written == match.was.name else match.accounts_for(written)[0]


def _reason(ctx: Context) -> str:
    return Translator(CHINESE, ctx.vocabulary)("register.entry-struck")


async def _strike(ctx: Context, meeting: StoredMeeting, seq: int, account: str) -> None:
    await record(
        ctx, meeting, CorrectionEntry(account=account, strikes=seq, reason=_reason(ctx), **signature(ctx))
    )


async def _follow_answers(tx: Transaction, moves: Moves) -> None:
    meeting_id = moves.meeting.id
    if all(_now(moves, account) == [account] for account in moves.acted):
        return
    replies = await amendments.feedback_of(tx, meeting_id)
    await amendments.forget_feedback(tx, meeting_id)
    for reply in replies:
        for account in _now(moves, reply.account):
            await amendments.save_feedback(tx, replace(reply, account=account), [account])
    if request := await amendments.latest_request(tx, meeting_id):
        answers = await amendments.answers_to(tx, request.id)
        await amendments.forget_answers(tx, request.id)
        for given in answers.values():
            for account in _now(moves, given.account):
                await amendments.save_answer(tx, replace(given, account=account))
    for each in await declarations.of_meeting(tx, meeting_id):
        if each.state == "waiting" and (match := moves.acted.get(each.account)):
            first, *rest = match.accounts_for(known_by(each.account).account)
            await declarations.move(tx, each, first, rest)


async def sellers_at(tx: Transaction, meeting: StoredMeeting, closing_id: int) -> set[int]:
    """The people whose ballots a closing-day register takes out of the count, in whole or in part.

    A corrected register may give votes back, so it is all whose ballot would weigh otherwise. It may commit.
    """
    after, people = replace(meeting, closing_register_id=closing_id), set[int]()
    voted: set[str] = set()

    def take(lines: list[Line]) -> None:
        voted.update(filter(None, map(account_in, lines)))

    async def look_up(tx: Transaction) -> None:
        for accounts in batches(sorted(voted), _HOLDERS_AT_ONCE):
            register = await register_part(tx, meeting, accounts)
            old = Franchise(meeting.sitting, register, await closing_part(tx, meeting, register))
            new = Franchise(meeting.sitting, register, await closing_part(tx, after, register))
            sold = [
                each
                for each in register.holders.values()
                if old.rights(each).weight != new.rights(each).weight
            ]
            theirs = Register(entry for each in sold for entry in each.entries)
            near = await exchange.links_near(tx, meeting.body_id, sold)
            people.update(link.person_id for link in near if link.holder_in(theirs))
        voted.clear()

    seen = await read_through(tx, meeting.id, ["ballot"], take)
    async with aside_if_long(tx, meeting.id) as reading:
        await look_up(reading)
    take(await ledger.of_kinds(tx, meeting.id, "ballot", after=seen))
    await look_up(tx)
    return people
