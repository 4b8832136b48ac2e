"""Opting out with no sign-in. A code proves the address that it went to, whose reader may be no holder."""

from bot.usecases.common.context import Context
from bot.usecases.messaging.opting_out import set_wanted
from bot.usecases.people import texted_codes
from bot.usecases.people.sign_in import NewSession, invitation_for
from rules.findings import refusal


async def choose_by_code(
    ctx: Context, arrival: NewSession, code: str, phone: str | None, asker: str, *, wanted: bool
) -> None:
    """With `phone`, the code is the one that `asker` had sent to it. Otherwise it is a link's."""
    if phone is not None:
        address = texted_codes.read_phone(phone)
        await texted_codes.challenge_of(ctx, address, asker, code)
    elif not (address := (await invitation_for(ctx.tx, arrival, code)).subject.get("address", "")):
        raise refusal("messaging.own.none")
    await set_wanted(ctx, address, wanted)
