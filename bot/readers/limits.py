"""The most that is read. Each leaves room for a register of two million holders."""

from rules.findings import Refused, refusal

MEGABYTE = 2**20

MOST_BYTES = 1500 * MEGABYTE  # a DBF pads each record to some hundreds of bytes
MOST_UNPACKED = 1500 * MEGABYTE
MOST_PACKING = 200  # times; a real workbook unpacks to some ten times its size
MOST_ROWS = 3_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 40_000_000  # in the rectangle that a workbook's sheet spans
SHEET_COLUMNS = 16_384  # no spreadsheet has more
LONGEST_LINE = MEGABYTE
_ALWAYS_SMALL = 1_000_000  # cells
_EMPTIEST = 50  # cells spanned for each that is filled


def require_size(file: str, size: int) -> None:
    if size > MOST_BYTES:
        raise refusal("intake.limit.size", file=file, most=MOST_BYTES // MEGABYTE)


def require_rows(file: str, rows: int) -> None:
    if rows > MOST_ROWS:
        raise refusal("intake.limit.rows", file=file, most=MOST_ROWS)


def is_dense(rows: int, columns: int, filled: int) -> bool:
    return rows * columns <= min(MOST_CELLS, max(_ALWAYS_SMALL, filled * _EMPTIEST))


def require_span(file: str, rows: int, columns: int, filled: int) -> None:
    if not is_dense(rows, columns, filled):
        letters = ""
        while columns:
            columns, letter = divmod(columns - 1, 26)
            letters = chr(ord("A") + letter) + letters
        raise refusal("intake.limit.cells", file=file, cell=f"{letters}{rows}")


def too_wide(file: str) -> Refused:
    return refusal("intake.limit.columns", file=file, most=MOST_COLUMNS)
