"""Statements that every ballot needs. They are compiled once and go straight to the driver.

SQLAlchemy spends twenty times as long on such a statement as SQLite does. On SQLite they run on the
event loop itself, so each must touch only a few rows, by an index.
"""

import sqlite3
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Dialect, bindparam
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DBAPIError
from sqlalchemy.ext.asyncio import AsyncConnection

from bot.store.engine.errors import unavailable

Convert = Callable[[Any], Any]
Row = Sequence[Any]


def given(*names: str) -> dict[str, Any]:
    """For `values` or `filter_by`: each column equals the value of its own name."""
    return {name: bindparam(name) for name in names}


@dataclass(frozen=True, slots=True)
class _Plan:
    sql: str
    parameters: list[str]
    writers: list[tuple[int, Convert]]  # by place, for those that are not right as they come
    constants: dict[str, Any]
    readers: list[tuple[int, Convert]]  # the same for columns


class Prepared:
    def __init__(self, statement: Any) -> None:
        """An upsert is given as a function of its dialect's `insert`. Columns' defaults do not apply."""
        self._build = statement if callable(statement) else lambda _insert: statement
        self.only_reads: bool = getattr(statement, "is_select", False)
        self._plans: dict[str, _Plan] = {}
        self.columns: list[str] = []

    async def rows(self, connection: AsyncConnection, values: Mapping[str, Any]) -> list[Row]:
        dialect = connection.sync_engine.dialect
        plan = self._plans.get(dialect.name) or self._plan(dialect)
        values = {**plan.constants, **values} if plan.constants else values
        arguments = _converted(map(values.__getitem__, plan.parameters), plan.writers)
        rows = await directly(connection, plan.sql, arguments)
        return [_converted(row, plan.readers) for row in rows] if rows and plan.readers else rows

    def _plan(self, dialect: Dialect) -> _Plan:
        statement = self._build(sqlite.insert if dialect.name == "sqlite" else postgresql.insert)
        compiled = statement.compile(dialect=dialect)
        names, columns = compiled.positiontup, statement.exported_columns
        binds = {name: compiled.binds[name] for name in names}
        writers = (binds[name].type.dialect_impl(dialect).bind_processor(dialect) for name in names)
        readers = (each.type.dialect_impl(dialect).result_processor(dialect, None) for each in columns)
        self.columns = columns.keys()
        plan = self._plans[dialect.name] = _Plan(
            compiled.string,
            names,
            [(at, write) for at, write in enumerate(writers) if write],
            {name: bind.value for name, bind in binds.items() if not bind.required},
            [(at, read) for at, read in enumerate(readers) if read],
        )
        return plan


def _converted(values: Iterable[Any], conversions: list[tuple[int, Convert]]) -> list[Any]:
    converted = [*values]
    for at, convert in conversions:
        converted[at] = convert(converted[at])
    return converted


async def directly(connection: AsyncConnection, sql: str, arguments: Sequence[Any] = ()) -> list[Row]:
    """Raises the errors that SQLAlchemy would."""
    plain = connection.sync_connection
    if plain is None or plain.invalidated:
        raise unavailable(ConnectionAbortedError())
    driver: Any = plain.connection.driver_connection
    try:
        if plain.dialect.name == "sqlite":
            rows: list[Row] = driver.native.execute(sql, arguments).fetchall()
        else:
            rows = await driver.fetch(sql, *arguments)
    except sqlite3.Error as error:
        raise DBAPIError.instance(sql, None, error, sqlite3.Error, hide_parameters=True) from None
    except Exception as error:
        if connection.dialect.name == "sqlite":
            raise
        raise (unavailable(error) if driver.is_closed() else DBAPIError(sql, None, error)) from None
    return rows
