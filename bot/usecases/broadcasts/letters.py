"""Letters for the holders whom nothing else has reached. Their codes take effect once the file exists."""

from dataclasses import dataclass, field, replace
from heapq import nlargest

from bot.store.engine.schema import batches
from bot.store.tables.common import bodies
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import ways
from bot.store.tables.people import invitations
from bot.store.tables.registers.contacts import Contact
from bot.store.tables.safeguards.handovers import Act
from bot.usecases.broadcasts.holder_contacts import holders_of, voting_rights
from bot.usecases.broadcasts.inviting import holder_to_invite, meeting_to_invite_to
from bot.usecases.broadcasts.reach import HolderReach, each_holder
from bot.usecases.common.access import log_action
from bot.usecases.common.context import Context
from bot.usecases.common.handovers import Request, hand_over, require_second
from bot.usecases.common.invitations import Invitation
from bot.usecases.common.public_address import loopback_address, public_page_address
from bot.usecases.people.holder_invitations import SENT_KINDS, draw_up, store_sent
from rules.findings import refusal
from rules.register import Holder

MOST_LETTERS = 5_000  # in one file, which Word still opens and a chat still carries
_STORED_A_TURN = 500


@dataclass(frozen=True)
class LettersDue:
    meeting: StoredMeeting
    holders: list[tuple[Holder, Contact]] = field(repr=False)  # the largest first
    votes: int  # of these holders
    total: int  # the meeting's votes
    left: int  # holders, for a further file
    unsent: int  # of these holders, those whom a text or mail could still reach
    has_links: bool
    loopback: str | None
    reissue: bool
    whole_register: bool

    @property
    def request(self) -> Request:
        account = None if self.whole_register else self.holders[0][0].account
        subject = {"meeting": self.meeting.id, "account": account}
        act: Act = "letters-again" if self.reissue else "letters"
        return Request(self.meeting.body_id, act, subject, str(len(self.holders)))

    @property
    def unaddressed(self) -> int:
        return sum(not contact.address for _, contact in self.holders)


@dataclass(frozen=True, slots=True)
class Letter:
    holder: Holder
    contact: Contact
    invitation: Invitation


@dataclass(frozen=True)
class Letters:
    due: LettersDue
    letters: list[Letter] = field(repr=False)
    public_page: str | None


async def letters_due(
    ctx: Context,
    meeting_id: int,
    account: str | None = None,
    *,
    reissue: bool = False,
    most: int = MOST_LETTERS,
) -> LettersDue:
    """Commits. To `reissue` is to withdraw the earlier letters' codes, and write to those holders again."""
    meeting, register_id = await meeting_to_invite_to(ctx, meeting_id)
    set_up, prefixes = await ways.set_up(ctx.tx), await invitations.link_prefixes(ctx.tx)
    largest, count = list[HolderReach](), 0
    only = None if account is None else await holder_to_invite(ctx, register_id, account)
    async for page in each_holder(ctx, meeting, register_id):
        wanted = [each for each in page if (each.holder.key == only.key if only else _is_due(each, reissue))]
        largest = nlargest(most, largest + wanted, lambda each: each.holder.holding)
        count = count + len(wanted)
    if not largest:
        raise refusal("reach.no-letters")
    async with ctx.tx.aside() as tx:
        # As the register lists them, since the first account stands for a holder.
        listed = await holders_of(tx, register_id, [each.holder.account for each in largest])
        loopback = await loopback_address(tx)
        rights = await voting_rights(tx, meeting, register_id)
    return LettersDue(
        meeting,
        [*zip(listed, (each.contact for each in largest), strict=True)],
        sum(rights.of(each.key, each.holding) for each in listed),
        rights.total,
        count - len(largest),
        sum(any(getattr(each, way) == "unsent" for way in set_up) for each in largest),
        bool(prefixes),
        loopback,
        reissue,
        only is None,
    )


def _is_due(reach: HolderReach, reissue: bool) -> bool:
    told = reach.linked or reach.code or not {reach.sms, reach.email}.isdisjoint({"sent", "pending"})
    return not told and (reissue or not reach.letter)


async def draw_up_letters(ctx: Context, due: LettersDue) -> Letters:
    """Commits. Nothing is stored yet."""
    await require_second(ctx, due.request)
    async with ctx.tx.aside() as tx:
        body, page = await bodies.get(tx, due.meeting.body_id), await public_page_address(tx, due.meeting)
        drawn = await draw_up(replace(ctx, tx=tx), body, (holder for holder, _ in due.holders))
    pairs = zip(due.holders, drawn, strict=True)
    return Letters(due, [Letter(holder, contact, code) for (holder, contact), (_, code) in pairs], page)


async def put_into_effect(ctx: Context, drawn: Letters) -> None:
    """It commits as it goes, and leaves the last part to the caller."""
    due, (meeting, _) = drawn.due, await meeting_to_invite_to(ctx, drawn.due.meeting.id)
    handover = await hand_over(ctx, due.request)
    if due.reissue:
        only = None if due.whole_register else drawn.letters[0].holder
        await invitations.withdraw(ctx.tx, SENT_KINDS["letter"], meeting.body_id, ctx.now, holder=only)
    deed = "reach.deed.letters-reissued" if due.reissue else "reach.deed.letters"
    await log_action(ctx, meeting, deed, str(len(drawn.letters)))
    for some in batches(drawn.letters, _STORED_A_TURN):
        await ctx.tx.commit()
        await store_sent(
            ctx, meeting.body_id, "letter", ((each.holder, each.invitation) for each in some), handover.id
        )
