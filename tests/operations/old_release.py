"""Keeps what every later release must open, and the lists of what it must still offer.

    python -m tests.operations.old_release

writes them into `releases`, under the version in pyproject.toml. It refuses to replace a version's files.
"""

import lzma
import sqlite3
import sys
import tomllib
from contextlib import closing
from pathlib import Path

from bot.usecases.common.invitations import redeem
from bot.usecases.proxies import appointing, representing
from bot.usecases.results.announcing import announce
from tests.support import sample
from tests.support.clock import beijing

RELEASES = Path(__file__).parent / "releases"


async def meeting_with_ballots(world):
    """Of 10,000 bonds, E's 500 have no vote. A has 5,000, B 2,500, C 1,200 and D, who stays away, 800."""
    meeting_id = await world.voting(excluded=[{"account": "E", "reason": "affiliate"}])
    await world.staff(meeting_id)
    a, b, c = [await world.holder(meeting_id, account) for account in ("A1", "B", "C")]
    await a.say("/vote 1 for 2 against confirm")
    await a.say("/vote 1 against confirm")  # only the first counts
    await c.say("/vote 1 abstain 2 for confirm")
    proxy = await world.user("赵代理")
    await _appoint(b, proxy, meeting_id)
    await proxy.say("/vote 1 against 2 for confirm")
    return meeting_id


async def whole_meeting(world):
    meeting_id = await meeting_with_ballots(world)
    world.clock.now = beijing("2026-10-09T18:00")
    await world.load(meeting_id, "closing")
    async with world.operator() as ctx:
        await announce(ctx, meeting_id)
    return meeting_id


async def _appoint(holder, proxy, meeting_id):
    terms = appointing.Appointment(
        agent_name="赵代理",
        agent_id_number="999999199001010015",
        to_trustee=False,
        agent_account=None,
        instructions={"1": "against"},
        discretion=True,
        valid_until=sample.CLOSES.date(),
    )
    now, holder.world.clock.now = holder.world.clock.now, sample.NOTICE_DAY
    async with holder.context() as ctx:
        invitation = await appointing.appoint(ctx, meeting_id, ["B"], terms)
    async with proxy.context() as ctx:
        mandates = (await redeem(ctx, invitation.code, ["proxy"])).subject["mandates"]
        await representing.take_invitation(ctx, mandates)
        await representing.answer_offers(ctx, meeting_id, mandates, accept=True)
    holder.world.clock.now = now


def unpack(release, path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(lzma.decompress(release.read_bytes()).decode())
    return path


def dump(path):
    """As compressed SQL."""
    with closing(sqlite3.connect(path)) as database:
        # Python 3.11 dumps the last ids given out before some of the tables that they belong to.
        lines = list(database.iterdump())[1:-1]
    lines.sort(key=lambda line: '"sqlite_sequence"' in line[:30])
    return lzma.compress("\n".join(["BEGIN;", *lines, "COMMIT;"]).encode())


def main():
    from tests.operations.keeping import keep_release  # which imports this module

    version = tomllib.loads((RELEASES.parents[2] / "pyproject.toml").read_text())["project"]["version"]
    if any(RELEASES.glob(f"{version}[.-]*")):
        sys.exit(f"{version} is kept already. Raise the version, or delete its files if it is not released.")
    print(*keep_release(RELEASES, version), sep="\n")


if __name__ == "__main__":
    main()
