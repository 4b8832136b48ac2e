import asyncio
import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import text

from bot.store import backups
from bot.store.engine.database import open_database
from bot.store.migrate import known_revisions
from bot.store.tables.common import people
from tests.operations.old_release import RELEASES, unpack
from tests.operations.revisions import at_revision
from tests.operations.test_old_releases import VOTES
from tests.support import sample
from tests.support.world import World


def sql(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def contents(path):
    with closing(sqlite3.connect(path)) as database:
        names = [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {name: sorted(database.execute(f"SELECT * FROM {name}"), key=repr) for name in names}


async def votes_in(location):
    async with open_database(location) as database:
        return await World(database).votes(1)


async def test_a_backup_taken_beside_a_writer_holds_what_was_committed(bondvote, voted, tmp_path):
    async with open_database(voted) as database:
        world = World(database)
        await world.user("Committed")
        async with database.transaction() as tx:
            await tx.run(text("DELETE FROM votes"))
            assert "All checks passed" in await bondvote(voted, "backup", "--out", "copy.db")
            await tx.rollback()
    assert (tmp_path / "copy.db").stat().st_mode & 0o077 == 0
    kept = (tmp_path / "copy.db").read_bytes()
    assert "Restored" in await bondvote(tmp_path / "new/bondvote.db", "restore", "copy.db")
    assert await votes_in(tmp_path / "new/bondvote.db") == VOTES
    assert contents(tmp_path / "new/bondvote.db")["people"] == contents(voted)["people"]
    assert "already exists" in await bondvote(voted, "backup", "--out", "copy.db", status=2)
    assert "Cannot write in" in await bondvote(voted, "backup", "--out", "none/copy.db", status=2)
    assert (tmp_path / "copy.db").read_bytes() == kept
    assert not list(tmp_path.glob(".bondvote-*"))


async def test_everything_goes_to_postgresql_and_back(
    bondvote, voted, postgres_server, tmp_path, monkeypatch
):
    monkeypatch.setattr(backups, "_ROWS_AT_ONCE", 2)
    sql(voted, "UPDATE sqlite_sequence SET seq = 70 WHERE name = 'people'")
    await bondvote(voted, "backup", "--out", "first.db")
    with postgres_server.new_database("template0") as url:
        await bondvote(url, "restore", "first.db")
        assert await votes_in(url) == VOTES
        await bondvote(url, "backup", "--out", "second.db")
        assert "already holds data" in await bondvote(url, "restore", "first.db", status=2)
        async with open_database(url) as database:
            async with database.transaction() as tx:
                assert (await people.add(tx, "Next", "en", sample.OPENS)).id == 71
            assert await World(database).draft() == 2
    with postgres_server.new_database() as url:
        async with open_database(url):
            assert "is in use" in await bondvote(url, "restore", "first.db", status=2)
        await bondvote(url, "restore", "first.db")
    first, second = contents(tmp_path / "first.db"), contents(tmp_path / "second.db")
    assert ("people", 70) in second["sqlite_sequence"]
    differing = {name for name in first if first[name] != second[name]}
    assert differing <= {"backup_note", "outages", "pulses", "outbox", "sqlite_sequence"}
    assert "There is no bondvote database" in await bondvote(url, "backup", "--out", "third.db", status=2)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ("UPDATE ledger SET content = replace(content, 'against', 'for') WHERE seq = 3", "breaks at entry 3"),
        ("DELETE FROM ledger WHERE seq = 2", "breaks at entry 2"),
        ("DELETE FROM ledger WHERE seq > 4", "used votes differs"),
        ("DELETE FROM votes WHERE proposal = '1'", "used votes differs"),
        ("DELETE FROM register_numbers WHERE match_key = 'A2'", "does not match its digest"),
        ("UPDATE register_entries SET holding = 2501 WHERE account = 'B'", "does not match its digest"),
        (
            "INSERT INTO register_entries SELECT register_id, '0', position, '0', name, 9, '', '', ''"
            " FROM register_entries WHERE account = 'B'",
            "does not match its digest",
        ),
        ("UPDATE meetings SET definition = replace(definition, '15:00', '16:00')", "differ from its ledger"),
        ("UPDATE meetings SET status = 'announced'", "differ from its ledger"),
        ("UPDATE meetings SET rulebook = '{}'", "cannot be read"),
        ("DELETE FROM people", "references are damaged"),
    ],
)
async def test_a_changed_record_is_found_and_nothing_is_restored(bondvote, voted, tmp_path, change, fault):
    sql(voted, f"DROP TRIGGER ledger_refuses_update; DROP TRIGGER ledger_refuses_delete; {change}")
    assert fault in await bondvote(voted, "backup", "--out", "copy.db", status=1)
    assert fault in await bondvote(tmp_path / "new.db", "restore", "copy.db", status=2)
    assert not (tmp_path / "new.db").exists()


async def test_what_is_no_backup_is_refused(bondvote, voted, tmp_path):
    whole, new = voted.read_bytes(), tmp_path / "new.db"
    sql(tmp_path / "other.db", "CREATE TABLE notes (text)")
    for content in (b"", b"text" * 999, whole[: len(whole) // 2], (tmp_path / "other.db").read_bytes()):
        (tmp_path / "bad.db").write_bytes(content)
        assert "is not a bondvote backup" in await bondvote(new, "restore", "bad.db", status=2)
    for name in ("missing.db", "."):
        assert "Cannot read" in await bondvote(new, "restore", name, status=2)
    sql(voted, "UPDATE alembic_version SET version_num = '9999'")
    assert "newer release (revision 9999" in await bondvote(new, "restore", voted, status=2)
    assert not new.exists()


async def test_a_restore_overwrites_only_an_empty_database_that_nobody_has_open(bondvote, voted, tmp_path):
    empty, other, before = tmp_path / "empty.db", tmp_path / "other.db", contents(voted)
    sql(other, "CREATE TABLE notes (text)")
    for taken in (voted, other):
        assert "already holds data" in await bondvote(taken, "restore", voted, status=2)
    assert contents(voted) == before
    (tmp_path / "gone.db-wal").write_bytes(b"the newest ballots")
    assert "may hold its newest" in await bondvote(tmp_path / "gone.db", "restore", voted, status=2)
    async with open_database(empty):
        assert "is in use" in await bondvote(empty, "restore", voted, status=2)
    await bondvote(empty, "restore", voted)
    assert await votes_in(empty) == VOTES


async def test_an_older_database_is_backed_up_as_it_is_and_migrated_when_restored(bondvote, tmp_path):
    old = await asyncio.to_thread(at_revision, tmp_path / "old.db", "0003")
    await bondvote(old, "backup", "--out", "copy.db")
    await bondvote(tmp_path / "new.db", "restore", "copy.db")
    revisions = [contents(tmp_path / name)["alembic_version"] for name in ("old.db", "copy.db", "new.db")]
    assert revisions == [[("0003",)], [("0003",)], [(known_revisions()[-1],)]]
    await bondvote(
        tmp_path / "released.db", "restore", unpack(RELEASES / "0.1.0.sql.xz", tmp_path / "0.1.db")
    )
    assert await votes_in(tmp_path / "released.db") == VOTES
