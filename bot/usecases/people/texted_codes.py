"""Six-digit codes by text.

Asking reads no register, so its answer and the time it takes are the same for a holder and a stranger.
A job looks the number up afterwards. A code works only for whoever asked, so no other can use up its tries.
"""

import re
import secrets
from dataclasses import replace
from datetime import timedelta
from hashlib import sha256

from bot.contacts.mobiles import mobiles_in
from bot.readers.formats.cells import plain
from bot.store.engine.database import Transaction
from bot.store.tables.common import bodies
from bot.store.tables.messaging import ways
from bot.store.tables.people import sign_in_codes
from bot.store.tables.people.sign_in_codes import SignInCode
from bot.usecases.common.context import Context
from bot.usecases.common.guesses import TooManyAttempts, next_minute
from bot.usecases.common.registers_in_use import registers_in_use
from bot.usecases.common.vocabulary import speak_of_all
from bot.usecases.messaging.sending import send_code
from bot.usecases.people.identifying import Candidate, Challenge, add_with_mobile
from bot.usecases.people.limits import CODE_TRIES, TEXTS_A_DAY, TEXTS_AN_HOUR, UNUSED_TEXTS
from rules.findings import finding, refusal

BETWEEN_TEXTS = timedelta(minutes=1)  # Alibaba Cloud sends no sooner

_LASTS = CODE_TRIES.span
_DIGITS = 6
_NO_CODE = ""  # which is the hash of none


async def is_set_up(tx: Transaction) -> bool:
    return "sms" in await ways.set_up(tx)


async def require_set_up(tx: Transaction) -> None:
    if not await is_set_up(tx):
        raise refusal("entry.no-texts")


def read_phone(typed: str) -> str:
    found = mobiles_in(typed.strip())
    if len(found) != 1:
        raise refusal("entry.phone-malformed")
    return found[0]


async def ask_for(ctx: Context, typed_phone: str, asker: str, network: str) -> str:
    """Returns the number in E.164."""
    tx, phone = ctx.tx, read_phone(typed_phone)
    await require_set_up(tx)
    times = [each.asked_at for each in await sign_in_codes.for_phone(tx, phone)]
    for limit in (TEXTS_A_DAY, TEXTS_AN_HOUR):
        most = await limit.in_force(tx)
        if len(times) >= most and ctx.now < (until := times[most - 1] + limit.span):
            raise TooManyAttempts(finding(f"web.wait.{limit.name}", until=next_minute(until)))
    if times and ctx.now < times[0] + BETWEEN_TEXTS:
        raise TooManyAttempts(finding("entry.just-sent"))
    first = await sign_in_codes.nth_unused_at(tx, network, await UNUSED_TEXTS.in_force(tx))
    if first and ctx.now < (until := first + UNUSED_TEXTS.span):
        raise TooManyAttempts(finding("web.wait.unused-texts", until=next_minute(until)))
    await sign_in_codes.add(tx, phone, asker, network, ctx.actor.language, ctx.now)
    return phone


async def answer(ctx: Context, asked: SignInCode) -> None:
    """Queues the text, if the number is on a register in use."""
    code, expires_at = f"{secrets.randbelow(10**_DIGITS):0{_DIGITS}}", asked.asked_at + _LASTS
    due = ctx.now < expires_at and await is_set_up(ctx.tx) and await _candidates(ctx, asked.phone)
    if await sign_in_codes.answer(ctx.tx, asked.id, _hash(asked.asker, code) if due else _NO_CODE) and due:
        reader = replace(ctx.actor, chosen_language=asked.language)
        await send_code(replace(ctx, actor=reader), asked.phone, code, expires_at)


async def challenge_of(ctx: Context, phone: str, asker: str, typed: str) -> Challenge:
    """A wrong code is committed before it is refused, so the caller has written nothing yet."""
    tx, code = ctx.tx, re.sub(r"[\s-]", "", plain(typed))
    if not re.fullmatch(rf"[0-9]{{{_DIGITS}}}", code):
        raise refusal("entry.code-malformed")
    tries = await CODE_TRIES.in_force(tx)
    live = [
        each
        for each in await sign_in_codes.for_phone(tx, phone)
        if each.asker == asker and not each.used and each.wrong < tries and ctx.now <= each.asked_at + _LASTS
    ]
    if not live:
        raise refusal("entry.code-spent")
    if all(each.code_hash != _hash(asker, code) for each in live):
        await sign_in_codes.count_wrong(tx, phone, asker)
        await tx.commit()
        raise refusal("entry.code-wrong" if live[0].wrong + 1 < tries else "entry.code-spent")
    found = await _candidates(ctx, phone)
    if not found:  # a new register has been loaded since
        raise refusal("entry.code-spent")
    speak_of_all(ctx, (each.body.kind for each in found))
    return Challenge(found, "sms-code", f"phone {phone}")


async def use(ctx: Context, phone: str, asker: str) -> None:
    await sign_in_codes.use(ctx.tx, phone, asker)


async def _candidates(ctx: Context, phone: str) -> list[Candidate]:
    found: list[Candidate] = []
    for body in await bodies.among(ctx.tx):
        await add_with_mobile(ctx, found, body, await registers_in_use(ctx, body), phone)
    return found


def _hash(asker: str, code: str) -> str:
    return sha256(f"{asker} {code}".encode()).hexdigest()
