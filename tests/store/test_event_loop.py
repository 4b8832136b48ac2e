"""SQLite's short statements run on the event loop. Nothing long, and no wait, may run there."""

import asyncio
import sqlite3
import threading
from contextlib import closing

import pytest
from sqlalchemy import select, text

from bot.store.engine import sqlite
from bot.store.engine.database import open_database
from bot.store.tables.common import people
from tests.support import sample

NUMBERS = "WITH RECURSIVE numbers(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM numbers WHERE n < 20000)"
NAMES = select(people.people.c.name)


@pytest.fixture
async def database(database_path):
    async with open_database(database_path) as opened:
        yield opened


@pytest.fixture
def in_thread(database, monkeypatch):
    """The first word of each statement that ran away from the event loop, but for opening a connection."""
    words, real = [], sqlite._Native.execute

    def noted(connection, sql, values=()):
        if threading.current_thread() is not threading.main_thread() and not sql.startswith("PRAGMA"):
            words.append(sql.split()[0])
        return real(connection, sql, values)

    monkeypatch.setattr(sqlite._Native, "execute", noted)
    return words


async def test_only_the_commit_of_a_small_change_goes_to_the_thread(database, in_thread):
    async with database.transaction() as tx:
        assert await tx.scalars(NAMES) == []
    async with database.transaction() as tx:
        await tx.add(people.people, name="林", client_language="en", created_at=sample.OPENS)
    async with database.transaction(writes=False) as tx:
        assert await tx.scalars(NAMES) == ["林"]
    assert in_thread == ["COMMIT"]


async def test_a_large_value_is_inserted_in_the_thread(database, in_thread):
    async with database.transaction() as tx:
        await tx.add(people.people, name="林" * 60_000, client_language="en", created_at=sample.OPENS)
    assert in_thread == ["INSERT", "COMMIT"]


async def test_a_long_query_moves_to_the_thread_and_keeps_the_work_before_it(database, in_thread):
    async with database.transaction() as tx:
        await people.add(tx, "林", "en", sample.OPENS)
        numbers = await tx.scalars(text(f"SELECT n FROM ({NUMBERS} SELECT n FROM numbers)"))
    async with database.transaction(writes=False) as tx:
        assert await tx.scalars(NAMES) == ["林"]
    assert numbers == list(range(1, 20_001))
    assert in_thread == ["SELECT", "COMMIT"]


async def test_another_programs_lock_is_tried_often_and_stops_no_other_task(
    database, database_path, monkeypatch
):
    tries, begin = [], sqlite._Native.begin_if_free
    monkeypatch.setattr(sqlite._Native, "begin_if_free", lambda *given: tries.append(1) or begin(*given))

    async def write():
        async with database.transaction() as tx:
            return await people.add(tx, "林", "en", sample.OPENS)

    with closing(sqlite3.connect(database_path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        writing = asyncio.create_task(write())
        while len(tries) < 3 and not writing.done():  # noqa: ASYNC110
            await asyncio.sleep(0)
        other.execute("COMMIT")
    assert await writing
    assert len(tries) == 4


async def test_a_long_run_of_short_statements_lets_other_tasks_run(database):
    async with database.transaction(writes=False) as tx:
        await tx.connection()
        other = asyncio.create_task(asyncio.sleep(0))
        for _ in range(300):
            await tx.scalars(NAMES)
        assert other.done()
