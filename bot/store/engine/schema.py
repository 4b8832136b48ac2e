"""What every table shares."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import islice
from typing import TypeVar

from sqlalchemy import BigInteger, Column, Dialect, ForeignKey, Integer, MetaData, TypeDecorator

from rules.basics import in_beijing

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)

_EPOCH = in_beijing(datetime(1970, 1, 1, tzinfo=UTC))  # so that what is read is on Beijing's clock
_MICROSECOND = timedelta(microseconds=1)


class Instant(TypeDecorator[datetime]):
    """Whole microseconds since 1970, so that no database's or host's time zone has a say."""

    impl = BigInteger
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> int | None:
        return None if value is None else (value - _EPOCH) // _MICROSECOND

    def process_result_value(self, value: int | None, dialect: Dialect) -> datetime | None:
        return None if value is None else _EPOCH + value * _MICROSECOND


def id_column() -> Column[int]:
    return Column("id", Integer, primary_key=True)


def reference(name: str, table: str, *, nullable: bool = False, primary_key: bool = False) -> Column[int]:
    return Column(name, Integer, ForeignKey(f"{table}.id"), nullable=nullable, primary_key=primary_key)


Item = TypeVar("Item")

# Well under the 32,766 parameters that one statement may have.
_BATCH = 10_000
DROPPED_AT_ONCE = 1000  # old rows are deleted a few at a time, so that no ballot waits
FEW = 8  # so many keys are found sooner one by one, by a prepared statement


def batches(items: Iterable[Item], size: int = _BATCH) -> Iterator[list[Item]]:
    """Cuts long lists to fit one statement."""
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch
