"""What becomes of each table's personal data. A test fails for a table that this file does not name."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from typing import Any, Literal

from sqlalchemy import ColumnElement, Table, Text, cast, false, func, or_, select

from bot.store import tables
from bot.store.engine.schema import metadata
from bot.store.tables.people.invitations import ID_NUMBER

Kind = Literal[
    "registers", "contacts", "id-numbers", "documents", "mails", "messages", "conversations", "codes"
]

# `erasures` names the tables that are erased early. These are the rest, by what becomes of them.
OTHER_TABLES = {
    "the record itself, which goes with its meeting": """
        audit authorities broadcast_attachments broadcast_mailings broadcast_named broadcast_queues
        broadcast_recipients broadcasts checkpoints conditions consent_answers consent_requests declarations
        demand_signatures demands duty_reminders feedback_replies hidden_public_pages inspections late_votes
        ledger lineages mail_uses mailbox_waivers meeting_mails recounts scans signoffs text_agreements votes
        watches
    """,
    "goes with the last meeting that used the register": "register_numbers registers",
    "emptied by the service as it runs": "allowances attempts broadcast_files inbox transcript_files",
    "derived from the ledger, and deleted by the service when the meeting ends": "running_totals",
    "kept, since erasing the address would undo the wish not to be written to": "opt_outs",
    "kept: people's names, chats and devices, and how each was identified but not with what": """
        browsers device_marks endpoints former_staff handovers identifications people staff
    """,
    "nothing personal": """
        audited_figures bodies bond_alerts bond_terms broadcast_uploads chat_controls closures entrances
        limit_settings mail_uids mailboxes make_up_days meetings message_slots operator outages pulses
        rulebooks share_prices signing_keys telegram_bot transcripts ways
    """,
}


@dataclass(frozen=True)
class Scope:
    """What is no longer needed."""

    now: datetime
    before: datetime  # for what belongs to no meeting
    meetings: Collection[int]
    registers: Collection[int]
    bodies: Collection[int]  # that have nothing under way
    claims_before: Mapping[int, datetime]  # by body


@dataclass(frozen=True)
class Erasure:
    kind: Kind
    table: Table
    rows: ColumnElement[bool]  # false for a row that is already erased
    values: Mapping[str, object] | None = None  # with neither these nor `rewrite`, the rows are deleted
    rewrite: Callable[[Any], object] | None = None
    column: str = "content"  # that is rewritten


@cache
def every_table() -> Mapping[str, Table]:
    """Each comes after those that it refers to."""
    for module in walk_packages(tables.__path__, f"{tables.__name__}."):
        import_module(module.name)
    return {each.name: each for each in metadata.sorted_tables}


def erasures(scope: Scope) -> Iterator[Erasure]:
    named = every_table()

    def owned(name: str) -> ColumnElement[bool]:
        owners = {"register_id": scope.registers, "meeting_id": scope.meetings, "body_id": scope.bodies}
        return next(named[name].c[key].in_(ids) for key, ids in owners.items() if key in named[name].c)

    def emptied(kind: Kind, name: str, *columns: str) -> Erasure:
        filled = or_(*(named[name].c[each] != "" for each in columns))
        return Erasure(kind, named[name], owned(name) & filled, dict.fromkeys(columns, ""))

    def deleted(kind: Kind, name: str) -> Erasure:
        return Erasure(kind, named[name], owned(name))

    def old(kind: Kind, name: str, column: str) -> Erasure:
        return Erasure(kind, named[name], named[name].c[column] < scope.before)

    # First, because without an ID number on the register a code would ask only for the account's ending.
    codes = named["invitations"].c
    unused = codes.used_at.is_(None) & codes.withdrawn_at.is_(None) & (codes.expires_at > scope.now)
    holders = owned("invitations") & (codes.match_key != "")
    yield Erasure("codes", named["invitations"], holders & unused, {"withdrawn_at": scope.now})
    lapsed = owned("invitations") | (codes.expires_at < scope.before)
    sent_to = lapsed & cast(codes.subject, Text).contains('"address":')
    yield Erasure("messages", named["invitations"], sent_to, rewrite=_without_address, column="subject")
    known = owned("invitations") & (ID_NUMBER != "")
    yield Erasure("id-numbers", named["invitations"], known, rewrite=_without_id_number, column="subject")
    yield deleted("contacts", "register_mobiles")
    yield deleted("contacts", "register_addresses")
    yield deleted("contacts", "call_notes")
    yield emptied("registers", "register_entries", "id_number", "phone")
    yield emptied("id-numbers", "links", "id_number")
    yield emptied("id-numbers", "ended_links", "id_number")
    yield emptied("id-numbers", "mandates", "agent_id_number")
    yield deleted("id-numbers", "entry_details")
    typed = named["papers"].c.content
    filled = (
        typed.contains(f'{each}":"') & ~typed.contains(f'{each}":""') for each in ("id_number", "address")
    )
    yield Erasure(
        "id-numbers",
        named["papers"],
        owned("papers") & ~named["papers"].c.exchange_file & or_(*filled),
        rewrite=_without_details,
    )
    claims = named["claims"].c
    settled = func.coalesce(claims.decided_at, claims.made_at)
    due = ((claims.body_id == key) & (settled < before) for key, before in scope.claims_before.items())
    yield Erasure(
        "documents",
        named["claims"],
        or_(false(), *due) & (func.length(claims.document) > 0),
        {"document": b""},
    )
    # One mail may wait at several meetings.
    mails, files, waits = named["mails"], named["mail_files"], named["meeting_mails"].c
    needed = select(waits.mail_id).where(waits.meeting_id.not_in(scope.meetings))
    spent = mails.c.id.not_in(needed) & (mails.c.received_at < scope.before)
    yield Erasure("mails", files, files.c.mail_id.in_(select(mails.c.id).where(spent)))
    yield Erasure("mails", mails, spent & mails.c.content.is_not(None), {"content": None})
    sent = named["outbox"].c
    done = owned("outbox") | (sent.meeting_id.is_(None) & (sent.created_at < scope.before))
    addressed = (sent.address != "") & (sent.state != "pending")
    yield Erasure("messages", named["outbox"], done & addressed, {"address": ""})
    yield old("messages", "sign_in_codes", "asked_at")
    yield old("conversations", "transcript_messages", "written_at")
    yield old("conversations", "forms", "created_at")


def _without_address(subject: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in subject.items() if key != "address"}


def _without_id_number(subject: dict[str, Any]) -> dict[str, Any]:
    return subject | {"id_number": ""}


def _without_details(paper: str) -> str:
    typed = json.loads(paper)
    item = typed["item"]
    item |= dict.fromkeys(item.keys() & {"id_number", "agent_id_number", "address"}, "")
    return json.dumps(typed, ensure_ascii=False, separators=(",", ":"))
