"""How to reach a register's holders. No digest covers any of it, nor `entries.phone`, so it can be erased."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Column, Integer, Table, Text, bindparam, func, select

from bot.contacts.addresses import Addresses
from bot.contacts.mobiles import mobiles_in
from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared, Row, given
from bot.store.engine.schema import FEW, batches, metadata, reference
from bot.store.tables.registers import registers
from bot.store.tables.registers.registers import entries
from rules.register import Holder, match_key

# Only accounts with an e-mail or a postal address have a row.
addresses = Table(
    "register_addresses",
    metadata,
    reference("register_id", "registers", primary_key=True),
    Column("match_key", Text, primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("email", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("postcode", Text, nullable=False),
    sqlite_with_rowid=False,
)

# An index by the mobile numbers in `entries.phone`, in E.164. It is a table for the reason that `numbers` is.
mobiles = Table(
    "register_mobiles",
    metadata,
    reference("register_id", "registers", primary_key=True),
    Column("mobile", Text, primary_key=True),
    Column("match_key", Text, primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    sqlite_with_rowid=False,
)

SAME_ENTRY = (
    (addresses.c.register_id == entries.c.register_id)
    & (addresses.c.match_key == entries.c.match_key)
    & (addresses.c.position == entries.c.position)
)
_WITH_MOBILE = Prepared(select(mobiles.c.match_key).filter_by(**given("register_id", "mobile")))
_ADDRESSES = (
    select(entries.c.account, *addresses.c[Addresses._fields])
    .join_from(addresses, entries, SAME_ENTRY)
    .where(addresses.c.register_id == bindparam("register_id"))
)
_ADDRESSES_AT = Prepared(_ADDRESSES.where(addresses.c.match_key == bindparam("key")))


@dataclass(frozen=True, slots=True)
class Contact:
    """Of a holder: from the largest of their accounts that has each. What the register lacks is blank."""

    mobile: str = ""  # in E.164
    email: str = ""
    address: str = ""
    postcode: str = ""


def mobiles_of(holder: Holder) -> list[str]:
    return list(dict.fromkeys(each for entry in holder.entries for each in mobiles_in(entry.phone)))


def phones_of(holder: Holder) -> list[str]:
    """As the register writes them, landlines too."""
    return list(dict.fromkeys(entry.phone for entry in holder.entries if entry.phone))


def _contact_of(holder: Holder, listed: Mapping[str, Addresses]) -> Contact:
    """The largest account counts first, so that the order in which they were read changes nothing."""
    if len(holder.entries) > 1:
        holder = Holder(tuple(sorted(holder.entries, key=lambda each: (-each.holding, each.account))))
    email, posted = "", Addresses()
    for each in filter(None, map(listed.get, holder.accounts)):
        email, posted = email or each.email, posted if posted.address else each
    return Contact(next(iter(mobiles_of(holder)), ""), email, posted.address, posted.postcode)


async def holders_with_mobile(tx: Transaction, register_id: int, mobile: str) -> list[Holder]:
    """`mobile` is in E.164, as `mobiles_in` gives it."""
    listed = await tx.scalars(_WITH_MOBILE, {"register_id": register_id, "mobile": mobile})
    register = await registers.part(tx, register_id, listed)
    return [each for each in register.holders.values() if mobile in mobiles_of(each)]


async def accounts_with_email(tx: Transaction, register_id: int, email: str) -> list[str]:
    """It reads all the register's addresses."""
    query = select(addresses.c.match_key).filter_by(register_id=register_id)
    return await tx.scalars(query.where(func.lower(addresses.c.email) == email.lower()))


async def any_mobile(tx: Transaction, register_id: int) -> bool:
    return await tx.scalar(select(mobiles.c.mobile).filter_by(register_id=register_id).limit(1)) is not None


async def of_holder(tx: Transaction, register_id: int, holder: Holder) -> Contact:
    return (await of_holders(tx, register_id, [holder]))[0]


async def of_holders(tx: Transaction, register_id: int, holders: Sequence[Holder]) -> list[Contact]:
    keys = sorted({match_key(account) for each in holders for account in each.accounts})
    rows: list[Row] = []
    if len(keys) > FEW:
        for some in batches(keys):
            rows += await tx.run(
                _ADDRESSES.where(addresses.c.match_key.in_(some)), {"register_id": register_id}
            )
    else:
        for key in keys:
            rows += await tx.rows(_ADDRESSES_AT, {"register_id": register_id, "key": key})
    found = {row[0]: Addresses(*row[1:]) for row in rows}
    return [_contact_of(each, found) for each in holders]
