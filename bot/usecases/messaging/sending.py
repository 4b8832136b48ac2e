"""Queues texts and mails. They commit with the caller's work, and whichever process leads sends them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache

from bot.i18n import CHINESE, Translator
from bot.store.engine.database import Transaction
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import messages, permissions, ways
from bot.store.tables.messaging.messages import Kind, Message
from bot.store.tables.messaging.ways import Terms, Way
from bot.store.tables.registers.contacts import Contact
from bot.usecases.common.context import Context
from bot.usecases.messaging.composing import compose, meeting_params, sender_of
from rules.deadlines import voting_end
from rules.findings import refusal

TRIED_FOR = timedelta(days=7)
_MANDATE_TRIED_FOR = timedelta(hours=1)  # the proxy may accept at any moment


@dataclass(frozen=True, slots=True)
class Addressee:
    address: str = field(repr=False)  # a number in E.164, or an e-mail address
    link: str = field(default="", repr=False)
    holder_key: str | None = None
    name: str = ""
    language: str = CHINESE
    also_for: tuple[str, ...] = ()  # keys of the other holders at that address


async def open_ways(tx: Transaction, meeting_id: int) -> list[Way]:
    """Those that are set up and, for texts, agreed to for this meeting."""
    set_up = await ways.set_up(tx)
    return [way for way in set_up if way != "sms" or await permissions.agreement_for(tx, meeting_id)]


async def require_set_up(tx: Transaction, way: Way) -> Terms:
    if (terms := (await ways.set_up(tx)).get(way)) is None:
        raise refusal(f"messaging.not-set-up.{way}")
    return terms


async def require_open(tx: Transaction, meeting_id: int, way: Way) -> Terms:
    terms = await require_set_up(tx, way)
    if way not in await open_ways(tx, meeting_id):
        raise refusal("messaging.not-agreed", meeting=str(meeting_id))
    return terms


async def queue(ctx: Context, worded: Sequence[Message]) -> int:
    """Returns how many will go, which leaves out those to addresses that have opted out."""
    for way, meeting_id in {(each.way, each.meeting_id) for each in worded if each.kind != "code"}:
        await require_open(ctx.tx, meeting_id or 0, way)
    unasked = [each.address for each in worded if each.kind not in messages.ASKED_FOR]
    opted_out = await permissions.opted_out(ctx.tx, unasked)
    await messages.add(ctx.tx, worded, opted_out, ctx.now)
    return len(worded) - sum(each in opted_out for each in unasked)


async def send(
    ctx: Context,
    meeting: StoredMeeting,
    way: Way,
    kind: Kind,
    addressees: Iterable[Addressee],
    *,
    broadcast_id: int | None = None,
    body: str = "",
    **params: str,
) -> int:
    """The caller has decided that the actor may. For many, it commits after every few hundred."""
    terms = await require_open(ctx.tx, meeting.id, way)
    expires_at, closes = ctx.now + TRIED_FOR, voting_end(meeting.sitting)
    if kind in messages.CALLS_TO_VOTE and closes > ctx.now:
        expires_at = closes  # a call to vote is no use afterwards
    elif kind == "mandate":
        expires_at = min(closes, ctx.now + _MANDATE_TRIED_FOR)

    @cache
    def shared(language: str) -> dict[str, str]:
        return meeting_params(Translator(language), way, terms, meeting) | params

    def message(to: Addressee) -> Message:
        filled = shared(to.language) | {"link": to.link or terms.web_url}
        t = Translator(to.language)
        name = to.name
        if name and to.also_for:
            name = t.about(meeting.rulebook)("messaging.mail.several", name=name, total=1 + len(to.also_for))
        content = compose(t, way, kind, filled, name, body)
        return Message(
            way, to.address, kind, content, expires_at, meeting.id, to.holder_key, broadcast_id, to.also_for
        )

    return await queue(ctx, [message(each) for each in addressees])


async def send_code(ctx: Context, phone: str, code: str, expires_at: datetime) -> None:
    """It goes before all else, in place of any unsent code."""
    terms, t = await require_set_up(ctx.tx, "sms"), Translator(ctx.actor.language)
    content = compose(t, "sms", "code", {"sender": sender_of(t, terms, None), "code": code})
    await messages.drop_codes(ctx.tx, phone)
    await queue(ctx, [Message("sms", phone, "code", content, expires_at)])


def address_for(contact: Contact, way: Way) -> str:
    return contact.mobile if way == "sms" else contact.email
