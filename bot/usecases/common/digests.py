"""The digest by which the ledger names a register."""

import asyncio
from collections.abc import Iterable
from hashlib import sha256
from json.encoder import encode_basestring as quoted

from bot.store.engine.database import Transaction
from bot.store.engine.prepared import Row
from bot.store.engine.schema import batches
from bot.store.tables.registers.whole import as_text
from rules.packed_entries import Block, PackedEntries
from rules.register import Entry

_ESCAPED = bytes(range(0x20)) + b'"\\'
_ESCAPED_A_LINE = 7  # if its texts have none: six quotation marks and the line's end


def register_digest(entries: Iterable[Entry]) -> str:
    """Over what decides a count, so that an export with no ID numbers or phones can be checked."""
    if isinstance(entries, PackedEntries):
        blocks = entries.blocks()
    else:
        blocks = (Block(*zip(*some, strict=True)) for some in batches(entries))
    return _digest(map(_lines, blocks))


async def stored_digest(tx: Transaction, register_id: int) -> str:
    """Of the rows as they now stand in the database. It reads them all."""
    return await asyncio.to_thread(_digest, await as_text(tx, register_id, _quoted_lines))


def _digest(chunks: Iterable[bytes]) -> str:
    digest = sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.hexdigest()


def _lines(block: Block) -> bytes:
    """A JSON array to a line, written out because `json.dumps` takes several times as long."""
    rows = zip(*block[:4], strict=True)
    lines = "".join(
        [f'["{account}", "{name}", {held}, "{number}"]\n' for account, name, held, number in rows]
    )
    encoded = lines.encode()
    if len(encoded) - len(encoded.translate(None, _ESCAPED)) == _ESCAPED_A_LINE * len(block.accounts):
        return encoded
    return "".join(_quoted_lines(zip(*block[:4], strict=True))).encode()


def _quoted_lines(rows: Iterable[Row]) -> list[str]:
    return [
        f"[{quoted(account)}, {quoted(name)}, {held}, {quoted(number)}]\n"
        for account, name, held, number in rows
    ]
