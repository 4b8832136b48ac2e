"""Keeps ID numbers, mobile numbers and addresses out of the ledger, so that erasing them breaks no chain.

The entry holds no hash of them either: an ID number is short enough to be guessed from one.
"""

from bot.contacts.id_numbers import without_id_numbers, without_personal_numbers
from bot.store.tables.common.entry_details import Details
from bot.usecases.common.entries import DetailsEntry, Entries, Entry

_PERSONAL = ("id_number", "address")
_FREE_TEXT = ("text", "reason")  # into which someone may type such a number


def split_details(entry: Entry) -> tuple[Entry, dict[str, str]]:
    """The entry as the ledger takes it, and the fields that differ, as they were given."""
    fields = vars(entry)
    changes = {name: "" for name in _PERSONAL if fields.get(name)}
    # The reason for a change is announced, so a number to call in it is meant for everybody.
    mask = without_id_numbers if isinstance(entry, DetailsEntry) else without_personal_numbers
    for name in _FREE_TEXT:
        if (text := fields.get(name)) and (masked := mask(text)) != text:
            changes[name] = masked
    return entry.model_copy(update=changes) if changes else entry, {name: fields[name] for name in changes}


def with_details(entries: Entries, details: Details) -> Entries:
    return {
        seq: entry.model_copy(update=details[seq]) if seq in details else entry
        for seq, entry in entries.items()
    }
