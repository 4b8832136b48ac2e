"""CSV with a byte-order mark, for Excel's sake, and with no cell that it would run as a formula."""

import csv
import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator, Sequence
from types import SimpleNamespace

from bot.documents.layout.blocks import Cell
from bot.store.engine.schema import batches

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_may_have_formula = re.compile(r"""[,\n](?:"\r|"?[=+\-@\t'])""").search
_ROWS_AT_ONCE = 5000


def as_csv(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    yield BOM_UTF8 + csv_lines([headings])[0].encode()
    for some in batches(rows, _ROWS_AT_ONCE):
        yield "".join(csv_lines(some)).encode()


def csv_lines(rows: Sequence[Sequence[Cell]]) -> list[str]:
    """One for each row. Few cells need guarding, and one search of the text is quicker than asking each."""
    lines = _written(rows)
    if _may_have_formula("".join(["\n", *lines])):
        return _written([f"'{c}" if str(c).startswith(_FORMULA_STARTS) else c for c in row] for row in rows)
    return lines


def _written(rows: Iterable[Sequence[Cell]]) -> list[str]:
    lines: list[str] = []
    csv.writer(SimpleNamespace(write=lines.append)).writerows(rows)
    return lines
