"""What a meeting's course sends, stops or corrects by itself. A receipt or a result holds no choice."""

from collections.abc import Awaitable, Callable, Sequence

from bot.i18n import CHINESE, LANGUAGES, Translator
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.messaging import messages, ways
from bot.store.tables.messaging.messages import Message
from bot.store.tables.messaging.ways import WAYS, Way
from bot.store.tables.registers import contacts
from bot.usecases.common.context import Context
from bot.usecases.common.public_address import public_page_address
from bot.usecases.messaging.composing import compose, deadline_of, meeting_params
from bot.usecases.messaging.sending import TRIED_FOR, Addressee, address_for, open_ways, send
from rules.deadlines import voting_end
from rules.register import Holder


async def send_receipts(
    ctx: Context,
    meeting: StoredMeeting,
    cast: Sequence[tuple[Holder, str]],
    link_for: Callable[[Holder, Way], Awaitable[str]],
) -> None:
    """To the register's contact of each holder, with their receipt's code. Funds that share one get one."""
    if not (cast and meeting.register_id and (usable := await open_ways(ctx.tx, meeting.id))):
        return
    found = await contacts.of_holders(ctx.tx, meeting.register_id, [holder for holder, _ in cast])
    for way in usable:
        by_address: dict[str, list[tuple[Holder, str]]] = {}
        for each, contact in zip(cast, found, strict=True):
            if address := address_for(contact, way):
                by_address.setdefault(address, []).append(each)
        for address, theirs in by_address.items():
            codes = [code for _, code in theirs]
            to = Addressee(address, await link_for(theirs[0][0], way), theirs[0][0].key)
            await send(
                ctx, meeting, way, "receipt", [to], receipt=codes[0] if way == "sms" else " ".join(codes)
            )


async def stop_calls_to_vote(ctx: Context, meeting: StoredMeeting) -> None:
    await messages.stop_for(ctx.tx, meeting.id, WAYS, messages.CALLS_TO_VOTE)


async def retime_calls_to_vote(ctx: Context, old: StoredMeeting, new: StoredMeeting) -> None:
    """One that has waited out a night or a cap must not give, or lapse at, a deadline that has moved.

    It may commit, so it ends an act.
    """
    before, after = ((each.details.voting_closes, voting_end(each.sitting)) for each in (old, new))
    if before != after:
        wordings = {deadline_of(t, old): deadline_of(t, new) for t in map(Translator, LANGUAGES)}
        await messages.retime_calls(ctx.tx, new.id, wordings, voting_end(new.sitting))


async def send_result(ctx: Context, meeting: StoredMeeting) -> None:
    """Only to those who were written to about the meeting, so that it costs no more than was foreseen.

    It may commit, and can be done again.
    """
    await stop_calls_to_vote(ctx, meeting)
    t, set_up = Translator(CHINESE), await ways.set_up(ctx.tx)
    for way in await open_ways(ctx.tx, meeting.id):
        link = await public_page_address(ctx.tx, meeting) or set_up[way].web_url
        content = compose(t, way, "result", meeting_params(t, way, set_up[way], meeting) | {"link": link})
        like = Message(way, "", "result", content, ctx.now + TRIED_FOR, meeting.id)
        await messages.add_for_those_reached(ctx.tx, like, ctx.now)
