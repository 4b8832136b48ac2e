"""Has each checkpoint stamped by the operator's time-stamping authority. Nothing else waits for this."""

import asyncio
import logging
import secrets
from dataclasses import replace

import aiohttp

from bot.i18n import ENGLISH, Translator
from bot.jobs import Jobs
from bot.operations.checks import Check, faults
from bot.proofs.time_stamps import TimeStamp, open_stamp, stamp_request
from bot.store import health
from bot.store.engine.database import Database, Location, Transaction
from bot.store.tables import proofs
from bot.store.tables.proofs import StoredCheckpoint
from rules.findings import Refused, finding, refusal

log = logging.getLogger(__name__)

_ANSWER_SECONDS = 15
_MOST_BYTES = 2**18
_FIRST_RETRY_SECONDS = 2.0
_LONGEST_RETRY_SECONDS = 900


async def request_stamp(address: str, content: bytes) -> tuple[bytes, TimeStamp]:
    """The reply, checked. A refusal never names the address, which may hold a password."""
    nonce, reply = secrets.randbits(63), b""
    try:
        async with (
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(_ANSWER_SECONDS)) as session,
            session.post(
                address,
                data=stamp_request(content, nonce),
                headers={"Content-Type": "application/timestamp-query"},
                allow_redirects=False,
            ) as response,
        ):
            if response.status != 200:
                raise refusal("proof.stamp.silent", answer=f"HTTP {response.status}")
            while len(reply) <= _MOST_BYTES and (more := await response.content.readany()):
                reply += more
    except (aiohttp.ClientError, OSError) as error:
        raise refusal("proof.stamp.silent", answer=type(error).__name__) from None
    return reply, await asyncio.to_thread(open_stamp, reply, content, nonce)


async def stamp_checkpoint(tx: Transaction, address: str, signed: StoredCheckpoint) -> StoredCheckpoint:
    await tx.commit()  # the turn to write is not held while the authority answers
    reply, _ = await request_stamp(address, signed.note.encode())
    await proofs.save_stamp(tx, signed, reply)
    return replace(signed, stamp=reply)


def start_stamping(database: Database, address: str, jobs: Jobs, _takes_over: bool) -> None:
    signal, failures = database.listen(proofs.SIGNED), 0

    async def step() -> None:
        nonlocal failures
        async with database.transaction(writes=False) as tx:
            waiting = await proofs.unstamped(tx)
        try:
            for signed in waiting:
                with jobs.idle():
                    reply, _ = await request_stamp(address, signed.note.encode())
                async with database.transaction() as tx:
                    await proofs.save_stamp(tx, signed, reply)
            failures = 0
        except Refused as refused:
            failures += 1
            why = Translator(ENGLISH).explain(refused.findings[0])
            log.warning("A time stamp was not obtained, and will be asked for again: %s", why)
        retry = min(_FIRST_RETRY_SECONDS * 2 ** min(failures - 1, 10), _LONGEST_RETRY_SECONDS)
        with jobs.idle():
            await signal.wait(retry if failures else None)

    jobs.repeat("Time stamping", step)


async def check_time_stamping(address: str, location: Location | None) -> list[Check]:
    """Asks for a stamp on a trial text. `location` is the database, if it can be read."""
    try:
        _, stamp = await request_stamp(address, b"bondvote doctor")
        checks = [Check("time-stamp", "ok", finding("proof.stamp.works", authority=stamp.authority))]
    except Refused as refused:
        checks = faults("time-stamp", refused)
    if location:
        async with health.open_unmigrated(location) as tx:
            waiting = [str(each.meeting_id) for each in await proofs.unstamped(tx)]
        if waiting:
            checks.append(Check("time-stamp", "warning", finding("proof.stamp.waiting", meetings=waiting)))
    return checks
