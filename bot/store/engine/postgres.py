"""PostgreSQL through asyncpg, for several processes at once."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ARRAY, URL, Table, Text, bindparam, func, select
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

from bot.store.engine.postgres_connection import Connector
from bot.store.engine.prepared import Prepared
from rules.findings import refusal

_WRITERS_LOCK = int.from_bytes(b"bondvote", "big") >> 1
LEADERS_LOCK = _WRITERS_LOCK + 1
NEWS = "bondvote"  # the channel on which a process hears of work that others have committed
ANNOUNCE = Prepared(select(func.pg_notify(NEWS, func.unnest(bindparam("topics", type_=ARRAY(Text))))))

# Writers take turns across processes, as on SQLite, so a use case that is right on one is right on both.
BEGIN_WRITING = ("BEGIN", f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
BEGIN_READING = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"


def shown(url: URL) -> str:
    """Without its password, which may also stand among the options."""
    options = {"host": url.query["host"]} if "host" in url.query else {}
    return URL.create(
        "postgresql", url.username, None, url.host, url.port, url.database, options
    ).render_as_string()


def engine_for(url: URL, **options: Any) -> AsyncEngine:
    connector = Connector(url)
    try:
        return create_async_engine(
            connector.url.set(drivername="postgresql+asyncpg"),
            connect_args={"async_creator_fn": connector.connect},
            isolation_level="AUTOCOMMIT",  # so that the driver begins nothing by itself
            pool_pre_ping=True,  # a restart of the server leaves dead connections behind
            **options,
        )
    except ImportError:
        raise refusal("meeting.database-driver-missing") from None


async def load(connection: AsyncConnection, table: str, columns: Sequence[str], values: list[Any]) -> None:
    driver: Any = (await connection.get_raw_connection()).driver_connection
    await driver.copy_records_to_table(table, records=values, columns=columns)


async def load_lines(connection: AsyncConnection, table: Table, lines: list[bytes]) -> None:
    cells = b"\0".join(lines).decode().split("\0")
    columns = (map(each.type.python_type, cells[start :: len(table.c)]) for start, each in enumerate(table.c))
    await load(connection, table.name, table.c.keys(), [*zip(*columns, strict=True)])
