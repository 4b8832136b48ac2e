"""The part of a broadcast that goes by SMS or e-mail: one message an address, with a link for its holders."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import NamedTuple

from bot.i18n import CHINESE, Translator
from bot.store.engine.database import Transaction
from bot.store.engine.schema import batches
from bot.store.tables.broadcasts import attachments, mailings, reports
from bot.store.tables.broadcasts.mailings import INVITATION, Mailing
from bot.store.tables.common import bodies, meetings
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import permissions
from bot.store.tables.messaging.messages import Delivery, Kind
from bot.store.tables.messaging.ways import Terms, Way
from bot.store.tables.people import holders, invitations
from bot.usecases.broadcasts.holder_contacts import holders_of, holders_with_contacts, voting_rights
from bot.usecases.common.access import Permission, may
from bot.usecases.common.context import Context
from bot.usecases.common.notify import REMINDERS
from bot.usecases.common.public_address import loopback_address
from bot.usecases.messaging import sending
from bot.usecases.messaging.agreeing import agree
from bot.usecases.messaging.composing import compose, meeting_params
from bot.usecases.messaging.sending import address_for
from bot.usecases.people.holder_invitations import draw_up, store_messaged
from rules.deadlines import voting_end
from rules.findings import refusal

_HOLDERS_A_TURN = 200  # some tens of milliseconds, for which a ballot may have to wait
_JUST_INVITED = timedelta(hours=1)
_SAMPLE_CODE = "XXXX-XXXX-XXXX"


class Due(NamedTuple):
    holding: int
    key: str
    account: str
    address: str


@dataclass(frozen=True)
class Selection:
    """Whom a message is for: all but the `named` holders, or with `only_named` just those."""

    register_id: int
    named: Collection[str] = ()
    only_named: bool = False
    linked: Collection[str] = ()  # passed over, as are the next
    told: Collection[tuple[str | None, str]] = ()  # holder key and address


@dataclass(frozen=True)
class Recipients:
    due: list[Due] = field(repr=False)  # largest holders first
    left_out: Counter[str]  # in holders: linked, told, no-address, opted-out


@dataclass(frozen=True)
class Estimate:
    """What would go by one way."""

    way: Way
    messages: int
    holders: int
    votes: int
    total: int
    left_out: Counter[str]
    terms: Terms
    sample: str
    needs_agreement: bool
    may_agree: bool
    loopback: str | None  # the links' address, if it opens on no other machine


async def recipients_by(tx: Transaction, way: Way, selection: Selection) -> Recipients:
    """It may read the whole register. Those who have opted out are still among the `due`, for the report."""
    due, left_out = list[Due](), Counter[str]()
    keys = selection.named if selection.only_named else None
    async for page in holders_with_contacts(tx, selection.register_id, keys=keys):
        for holder, contact in page:
            key, address = holder.key, address_for(contact, way)
            if (key in selection.named) != selection.only_named:
                continue
            if key in selection.linked:
                left_out["linked"] += 1
            elif not address:
                left_out["no-address"] += 1
            elif (key, address) in selection.told:
                left_out["told"] += 1
            else:
                due.append(Due(holder.holding, key, holder.account, address))
    due.sort(key=lambda each: -each.holding)
    return Recipients(due, left_out)


def _messages_for(due: Iterable[Due]) -> list[list[Due]]:
    """Holders at one address share a message. The largest go first, as a day's cap may cut the rest off."""
    by_address: dict[str, list[Due]] = {}
    for each in due:
        by_address.setdefault(each.address.lower(), []).append(each)
    shared = (list(some) for theirs in by_address.values() for some in batches(theirs, _HOLDERS_A_TURN))
    return sorted(shared, key=lambda theirs: -sum(each.holding for each in theirs))


def _turns(messages: Iterable[list[Due]]) -> Iterator[list[list[Due]]]:
    turn, holders = list[list[Due]](), 0
    for each in messages:
        turn.append(each)
        if (holders := holders + len(each)) >= _HOLDERS_A_TURN:
            yield turn
            turn, holders = [], 0
    if turn:
        yield turn


async def not_yet_invited(
    tx: Transaction, meeting: StoredMeeting, way: Way, selection: Selection
) -> Selection:
    """One whose invitation failed, or whose address has changed since, is invited again."""
    sent = await _invitations_by(tx, meeting, way)
    return replace(
        selection,
        linked=await holders.linked_keys(tx, meeting.body_id, selection.register_id),
        told={(each.holder_key, each.address) for each in sent if each.state in ("pending", "sent")},
    )


async def _invitations_by(tx: Transaction, meeting: StoredMeeting, way: Way) -> list[Delivery]:
    found = await mailings.of_meeting(tx, meeting.id)
    return await reports.deliveries_of(
        tx, (each.id for each in found if each.kind == INVITATION and way in each.ways)
    )


async def estimate(
    ctx: Context, meeting: StoredMeeting, way: Way, kind: Kind, selection: Selection
) -> Estimate:
    """Commits."""
    terms, prefix = await sending.require_set_up(ctx.tx, way), await link_prefix(ctx.tx)
    needs_agreement = way not in await sending.open_ways(ctx.tx, meeting.id)
    may_agree = await may(ctx, meeting.body_id, Permission.CONVENE)
    async with ctx.tx.aside() as tx:
        found = await recipients_by(tx, way, selection)
        opted_out = await permissions.opted_out(tx, (each.address for each in found.due))
        loopback = await loopback_address(tx)
        rights = await voting_rights(tx, meeting, selection.register_id)
    going = [each for each in found.due if each.address not in opted_out]
    t = Translator(CHINESE)
    sample = compose(t, way, kind, meeting_params(t, way, terms, meeting) | {"link": prefix + _SAMPLE_CODE})
    return Estimate(
        way,
        len(_messages_for(going)),
        len(going),
        sum(rights.of(each.key, each.holding) for each in going),
        rights.total,
        found.left_out + Counter({"opted-out": len(found.due) - len(going)}),
        terms,
        sample.subject or sample.text,
        needs_agreement,
        may_agree,
        loopback,
    )


async def link_prefix(tx: Transaction) -> str:
    if (prefix := next(iter((await invitations.link_prefixes(tx)).values()), None)) is None:
        raise refusal("reach.no-address-yet")
    return prefix


async def agree_to(ctx: Context, meeting: StoredMeeting, way: Way) -> None:
    """The preview has said that the trustee, by confirming, agrees to texts for this meeting."""
    await sending.require_set_up(ctx.tx, way)
    is_open = way in await sending.open_ways(ctx.tx, meeting.id)
    if not is_open and await may(ctx, meeting.body_id, Permission.CONVENE):
        await agree(ctx, meeting.id)
    await sending.require_open(ctx.tx, meeting.id, way)


async def queue_texts_and_mails(ctx: Context, broadcast_id: int) -> None:
    """It commits as it goes, and after a crash goes on with the holders who have no message yet."""
    mailing = await mailings.get(ctx.tx, broadcast_id)
    meeting = await meetings.find(ctx.tx, mailing.meeting_id)
    if meeting is None or mailing.register_id is None:
        return
    for way in mailing.ways:
        async with ctx.tx.aside() as tx:
            selection = await _selection(replace(ctx, tx=tx), meeting, mailing, mailing.register_id, way)
            found, body = await recipients_by(tx, way, selection), await _mail_body(tx, mailing)
        for some in _turns(_messages_for(found.due)):
            if not await _queue(ctx, meeting, mailing, selection.register_id, way, some, body):
                break


async def _selection(
    ctx: Context, meeting: StoredMeeting, mailing: Mailing, register_id: int, way: Way
) -> Selection:
    selection = Selection(register_id, await reports.named_in(ctx.tx, mailing.id), mailing.only_named)
    if mailing.kind == INVITATION and not mailing.only_named:
        return await not_yet_invited(ctx.tx, meeting, way, selection)
    if mailing.kind == "voting-open":  # an invitation that has only just gone says the same
        sent = await _invitations_by(ctx.tx, meeting, way)
        since = ctx.now - _JUST_INVITED
        fresh = (each for each in sent if each.state == "pending" or (each.sent_at and each.sent_at > since))
        return replace(selection, told={(each.holder_key, each.address) for each in fresh})
    return selection


async def _queue(
    ctx: Context,
    meeting: StoredMeeting,
    mailing: Mailing,
    register_id: int,
    way: Way,
    some: list[list[Due]],
    body: str,
) -> bool:
    """False once the rest is not to go."""
    async with ctx.tx.aside() as reading:
        listed = await holders_of(reading, register_id, [each.account for theirs in some for each in theirs])
        drawn = await draw_up(replace(ctx, tx=reading), await bodies.get(reading, meeting.body_id), listed)
    tx, kind = ctx.tx, _kind_of(mailing)
    current = await meetings.find(tx, meeting.id)
    if (
        current is None
        or (await mailings.get(tx, mailing.id)).state == "stopped"
        or way not in await sending.open_ways(tx, meeting.id)
        or (kind != "notice" and (current.status != "published" or ctx.now > voting_end(current.sitting)))
    ):
        return False
    done = await reports.messaged(tx, meeting.id, mailing.id, way, [each.key for each in listed])
    left = {account: pair for pair in drawn if pair[0].key not in done for account in pair[0].accounts}
    by_address = [
        (theirs[0].address, pairs)
        for theirs in some
        if (pairs := [left[each.account] for each in theirs if each.account in left])
    ]
    addressees = [
        sending.Addressee(
            address,
            next(iter(invitation.links), ""),
            holder.key,
            holder.name,
            also_for=tuple(each.key for each, _ in others),
        )
        for address, ((holder, invitation), *others) in by_address
    ]
    opted_out = await permissions.opted_out(tx, (each.address for each in addressees))
    await store_messaged(ctx, meeting.body_id, way, (each for each in by_address if each[0] not in opted_out))
    await sending.send(ctx, current, way, kind, addressees, broadcast_id=mailing.id, body=body)
    await tx.commit()
    return True


def _kind_of(mailing: Mailing) -> Kind:
    if mailing.kind == INVITATION:
        return "invitation"
    return "reminder" if mailing.kind in REMINDERS else "notice"


async def _mail_body(tx: Transaction, mailing: Mailing) -> str:
    files = [each.name for each in await attachments.attached_to(tx, mailing.id)]
    attached = Translator(CHINESE)("reach.mail-files", files=files) if files else None
    return "\n\n".join(filter(None, (mailing.zh, mailing.en, attached)))
