"""Sorts a million rows a few thousand at a time, each row as one line of bytes.

One sort of them all would miss the processor's cache at every cell, and stop all other threads meanwhile.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

_LINE_END = b"\xff"  # UTF-8 has no such byte
_ROWS_A_RUN = 4096
_SAMPLE_STEP = 251  # a prime, so that it keeps step with no pattern in the rows
_SAMPLES_A_BUCKET = 20


def in_order(size: int, lines_at: Callable[[slice], Iterable[str]]) -> Iterator[list[bytes]]:
    """The lines of the places up to `size`, in UTF-8 and in parts of about 5,000."""

    def sorted_at(part: slice) -> list[bytes]:
        return sorted(map(str.encode, lines_at(part)))

    bounds = sorted_at(slice(0, size, _SAMPLE_STEP))[_SAMPLES_A_BUCKET::_SAMPLES_A_BUCKET]
    buckets: list[list[bytes]] = [[] for _ in range(len(bounds) + 1)]
    for start in range(0, size, _ROWS_A_RUN):
        run = sorted_at(slice(start, start + _ROWS_A_RUN))
        cuts = [0, *(bisect_left(run, each) for each in bounds), len(run)]
        for bucket, (first, end) in zip(buckets, pairwise(cuts), strict=True):
            if first < end:
                bucket.append(_LINE_END.join(run[first:end]))
    while buckets:
        if pieces := buckets.pop(0):
            yield sorted(_LINE_END.join(pieces).split(_LINE_END))
