"""What a chat shows at present, so that a channel can change it in place and only where it differs."""

from dataclasses import asdict, dataclass, field

from sqlalchemy import JSON, Boolean, Column, ColumnElement, Table, Text, bindparam, func, select

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Prepared
from bot.store.engine.schema import metadata, reference
from bot.store.tables.common.people import people

chat_controls = Table(
    "chat_controls",
    metadata,
    reference("person_id", "people", primary_key=True),
    Column("channel", Text, primary_key=True),
    Column("menu", Text, nullable=False),
    Column("contact_button", Boolean, nullable=False),
)

message_slots = Table(
    "message_slots",
    metadata,
    reference("person_id", "people", primary_key=True),
    Column("channel", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("drawn_by", Text, nullable=False),
    Column("messages", JSON, nullable=False),
    Column("surplus", JSON, nullable=False),
)


@dataclass(slots=True)
class Controls:
    menu: str = ""  # a digest of the command menu
    contact_button: bool = False


@dataclass(slots=True)
class Slot:
    """The messages that together show one screen."""

    name: str
    drawn_by: str  # tells the screen that last claimed the slot from any other
    messages: dict[str, str] = field(default_factory=dict)  # a digest of each, by id, in reading order
    surplus: list[str] = field(default_factory=list)  # ids of those that are yet to be removed


@dataclass(slots=True)
class Chat:
    language: str
    controls: Controls
    slots: dict[str, Slot]


def _theirs(table: Table) -> ColumnElement[bool]:
    return (table.c.person_id == people.c.id) & (table.c.channel == bindparam("channel"))


_CHAT = Prepared(
    select(
        func.coalesce(people.c.chosen_language, people.c.client_language).label("language"),
        *chat_controls.c["menu", "contact_button"],
        *message_slots.c["name", "drawn_by", "messages", "surplus"],
    )
    .outerjoin_from(people, chat_controls, _theirs(chat_controls))
    .outerjoin(message_slots, _theirs(message_slots))
    .where(people.c.id == bindparam("person_id"))
)


async def get(tx: Transaction, person_id: int, channel: str) -> Chat:
    rows = await tx.rows(_CHAT, {"person_id": person_id, "channel": channel})
    language, menu, contact_button = rows[0][:3]
    slots = {row[3]: Slot(*row[3:]) for row in rows if row[3] is not None}
    return Chat(language, Controls(menu or "", bool(contact_button)), slots)


async def save_controls(tx: Transaction, person_id: int, channel: str, controls: Controls) -> None:
    key, state = {"person_id": person_id, "channel": channel}, asdict(controls)
    insert = tx.insert(chat_controls).values(**key, **state)
    await tx.run(insert.on_conflict_do_update(index_elements=key, set_=state))


async def save_slot(tx: Transaction, person_id: int, channel: str, slot: Slot) -> None:
    insert = tx.insert(message_slots).values(person_id=person_id, channel=channel, **asdict(slot))
    await tx.run(insert.on_conflict_do_update(index_elements=message_slots.primary_key, set_=asdict(slot)))


async def drop_slot(tx: Transaction, person_id: int, channel: str, name: str) -> None:
    await tx.run(message_slots.delete().filter_by(person_id=person_id, channel=channel, name=name))
