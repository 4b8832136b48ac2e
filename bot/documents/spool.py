"""Keeps what has been read from the database out of memory until it is written."""

import weakref
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile

Chunks = Iterable[bytes]  # a file's content, which may be readable only once

CHUNK = 2**20
_IN_MEMORY = 8 * 2**20


class Spool:
    """One temporary file for them all. It has no name, so nothing is left however the process ends."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._spans: dict[str, tuple[int, int]] = {}

    def add(self, name: str, chunks: Chunks) -> None:
        """Adding again under the last name continues that file."""
        start = self._spans[name][0] if name in self._spans else self._file.tell()
        for chunk in chunks:
            self._file.write(chunk)
        self._spans[name] = start, self._file.tell()

    def files(self) -> dict[str, Chunks]:
        return {name: self._read(*span) for name, span in self._spans.items()}

    def _read(self, start: int, end: int) -> Iterator[bytes]:
        for place in range(start, end, CHUNK):
            self._file.seek(place)
            yield self._file.read(min(CHUNK, end - place))
