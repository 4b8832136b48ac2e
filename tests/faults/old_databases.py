"""Databases at the first revision, and ways to watch them being migrated, for SQLite and PostgreSQL."""

import shutil
import sqlite3
from contextlib import asynccontextmanager, closing
from itertools import count

import asyncpg
from sqlalchemy import NullPool
from sqlalchemy.ext.asyncio import create_async_engine

from tests.faults.process import until
from tests.operations.revisions import at_revision, migrate_to

_A_PERSON = (
    "INSERT INTO people (name, client_language, may_add_bodies, created_at) VALUES ('王示例', 'en', false, 0)"
)
_STATE = ("SELECT version_num FROM alembic_version", "SELECT name FROM people")


class OldSqlite:
    def __init__(self, folder):
        self._folder, self._numbers = folder, count()

    async def make(self):
        self._original = at_revision(self._folder / "old.db", "0001")
        with closing(sqlite3.connect(self._original)) as database:
            database.executescript(f"PRAGMA journal_mode=WAL; {_A_PERSON}")

    @asynccontextmanager
    async def copy(self):
        self._path = shutil.copy(self._original, self._folder / f"{next(self._numbers)}.db")
        yield self._path

    async def is_being_written(self):
        with closing(sqlite3.connect(self._path, timeout=0, isolation_level=None)) as database:
            try:
                database.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError:
                return True
        return False

    async def state(self):
        with closing(sqlite3.connect(self._path)) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            *rows, schema = (
                set(database.execute(each)) for each in (*_STATE, "SELECT sql FROM sqlite_master")
            )
        # Alembic writes the constraints of a table that it rebuilds in no fixed order.
        tables = {tuple(sorted(line.strip("\t, ") for line in (sql or "").splitlines())) for (sql,) in schema}
        return [*rows, tables]


class OldPostgres:
    _SCHEMA = """
        SELECT concat_ws(' ', table_name, column_name, data_type, is_nullable, column_default)
            FROM information_schema.columns WHERE table_schema = 'public'
        UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
        UNION SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace
        UNION SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal"""
    _OTHERS = (
        "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
        "AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
    )

    def __init__(self, server, stack):
        self._server, self._original = server, stack.enter_context(server.new_database("template0"))

    async def make(self):
        url = self._original.set(drivername="postgresql+asyncpg")
        async with create_async_engine(url, poolclass=NullPool).begin() as connection:
            await connection.run_sync(migrate_to, "0001")
            await connection.exec_driver_sql(_A_PERSON)

    @asynccontextmanager
    async def copy(self):
        with self._server.new_database(self._original.database) as url:
            self._watcher = await asyncpg.connect(url.render_as_string(hide_password=False))
            try:
                yield url
            finally:
                await self._watcher.close()

    async def is_being_written(self):
        return await self._watcher.fetchval(f"{self._OTHERS} AND backend_xid IS NOT NULL")

    async def state(self):
        async def alone():
            return not await self._watcher.fetchval(self._OTHERS)

        await until(alone)  # the server finishes a killed client's last statement, which may be its commit
        return [set(map(tuple, await self._watcher.fetch(each))) for each in (*_STATE, self._SCHEMA)]
