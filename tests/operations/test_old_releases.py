import asyncio
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.cli.main import run
from bot.store.engine.database import open_database
from bot.store.tables.people import identifications
from bot.usecases.common.access import staffed_meetings
from bot.usecases.common.entries import BallotEntry, MandateEntry, ResultEntry
from bot.usecases.records.integrity import examine
from tests.operations.keeping import finish_later_meeting
from tests.operations.old_release import RELEASES, unpack
from tests.support.world import World

VOTES = {"1": {"for": 5000, "against": 2500, "abstain": 1200}, "2": {"for": 3700, "against": 5000}}


@pytest.mark.parametrize(
    "release", sorted({"0.1.0.sql.xz", *(each.name for each in RELEASES.glob("*.sql.xz"))})
)
async def test_a_released_database_opens_with_its_figures(release, tmp_path):
    async with open_database(unpack(RELEASES / release, tmp_path / "old.db")) as database:
        world = World(database)
        async with database.transaction(writes=False) as tx:
            assert (await examine(tx)).faults == []
        assert await world.votes(1) == VOTES
        (announced,) = await world.entries(1, ResultEntry)
        assert announced.outcomes == {"1": "passed", "2": "failed"}
        (mandate,) = await world.entries(1, MandateEntry)
        assert (mandate.account, mandate.instructions) == ("B", {"1": "against"})
        ballots = await world.entries(1, BallotEntry)
        assert [each.ignored for each in ballots] == [{}, {"1": "duplicate"}, {}, {}]
        async with world.operator() as ctx:
            held_before = len(await staffed_meetings(ctx))
        assert await world.draft() == held_before + 1
    with (
        closing(sqlite3.connect(tmp_path / "old.db")) as raw,
        pytest.raises(sqlite3.Error, match="append-only"),
    ):
        raw.execute("DELETE FROM ledger")


@pytest.mark.parametrize("version", sorted(each.stem for each in RELEASES.glob("*.json")))
def test_a_released_meeting_finishes_under_its_key_and_its_archive_verifies(version, tmp_path, capsys):
    kept = json.loads((RELEASES / f"{version}.json").read_text(encoding="utf-8"))
    path = unpack(RELEASES / f"{version}.sql.xz", tmp_path / "old.db")
    Path("today.zip").write_bytes(asyncio.run(finish_later_meeting(path, kept)))
    Path("receipt.txt").write_bytes(kept["signed_receipt"].encode())
    for archive in ("today.zip", str(RELEASES / f"{version}-archive.zip")):
        assert run(["verify", archive, "--key", kept["key"], "--proof", "receipt.txt", "--json"]) == 0
        proposals = json.loads(capsys.readouterr().out)["result"]["proposals"]
        # Its own rulebook asks for three quarters.
        assert [(each["for"], each["against"], each["outcome"]) for each in proposals] == [
            (3500, 2500, "failed"),
            (5000, 1000, "passed"),
        ]


async def test_an_old_link_learns_who_was_shown_its_code(tmp_path):
    path = unpack(RELEASES / "0.1.0.sql.xz", tmp_path / "old.db")
    with closing(sqlite3.connect(path)) as raw, raw:
        (first, *others) = [row[0] for row in raw.execute("SELECT id FROM links ORDER BY id")]
        raw.execute(
            """INSERT INTO invitations (code_hash, kind, body_id, subject, match_key, holder_number,
                issued_by, issued_at, expires_at, used_by, used_at)
            SELECT 'spent', 'holder', body_id, '{}', match_key, '', 7, 0, linked_at, person_id, linked_at
            FROM links WHERE id = ?""",
            [first],
        )
    async with open_database(path) as database, database.transaction(writes=False) as tx:
        found = [await identifications.of_link(tx, each) for each in (first, *others)]
    assert [len(each) for each in found] == [1] * len(found)
    assert (found[0][0].method, found[0][0].seen_by) == ("invitation", 7)
