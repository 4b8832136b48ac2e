"""A column of a million short texts, kept and checked without a Python object or a call for each."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

_BREAK = "\0"
_A_CHUNK = 32  # texts, so that one of them is still quick to get at
_AT_ONCE = 4096


class TextColumn:
    """As a list of texts, in a quarter of the memory. Each must be `storable`."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self._chunks: list[str] = []
        self._rest: list[str] = []
        self.extend(texts)

    def __len__(self) -> int:
        return len(self._chunks) * _A_CHUNK + len(self._rest)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(self.texts, parts_of(len(self))))

    def __getitem__(self, place: int) -> str:
        chunk, at = divmod(range(len(self))[place], _A_CHUNK)
        return self._rest[at] if chunk == len(self._chunks) else self._chunks[chunk].split(_BREAK)[at]

    def __setitem__(self, place: int, text: str) -> None:
        chunk, at = divmod(range(len(self))[place], _A_CHUNK)
        if chunk == len(self._chunks):
            self._rest[at] = text
        else:
            texts = self._chunks[chunk].split(_BREAK)
            texts[at] = text
            self._chunks[chunk] = _BREAK.join(texts)

    def extend(self, texts: Iterable[str]) -> None:
        rest = self._rest
        rest += texts
        if whole := len(rest) - len(rest) % _A_CHUNK:
            self._chunks += map(_BREAK.join, zip(*[iter(rest)] * _A_CHUNK, strict=False))
            del rest[:whole]

    def texts(self, part: slice) -> list[str]:
        start, end, step = part.indices(len(self))
        if step > 1 or end <= start:
            return [self[place] for place in range(start, end, step)]
        first, skipped = divmod(start, _A_CHUNK)
        chunks = self._chunks[first : end // _A_CHUNK + 1]
        texts = _BREAK.join(chunks).split(_BREAK) if chunks else []
        if first <= len(self._chunks) <= end // _A_CHUNK:
            texts += self._rest
        del texts[skipped + end - start :], texts[:skipped]
        return texts

    def places_with(self, words: Sequence[str]) -> Iterator[int]:
        """Of the texts that have any of them."""
        for part in parts_of(len(self)):
            chunks = self._chunks[part.start // _A_CHUNK : part.stop // _A_CHUNK]
            if any(map("".join([*chunks, *self._rest]).__contains__, words)):
                texts = enumerate(self.texts(part), part.start)
                yield from (place for place, text in texts if any(map(text.__contains__, words)))


def parts_of(size: int) -> Iterator[slice]:
    return (slice(start, start + _AT_ONCE) for start in range(0, size, _AT_ONCE))


def storable(text: str) -> str:
    """Less what a database cannot hold: a NUL, or half of a surrogate pair."""
    return text.replace(_BREAK, "").encode(errors="replace").decode()


class Shape:
    """What most cells of a column look like. The pattern must not match a NUL."""

    def __init__(self, pattern: str) -> None:
        self._cell = pattern

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile(rf"(?>(?:{self._cell})\0)*+", re.ASCII)

    def misfits(self, cells: Sequence[str]) -> list[int]:
        """The places of the cells that do not match."""
        match, joined = self.pattern.match, _BREAK.join(cells) + _BREAK
        if joined.count(_BREAK) != len(cells):
            return [*range(len(cells))]
        found, place, at = list[int](), 0, 0
        while (run := match(joined, at)) and (end := run.end()) < len(joined):
            place += joined.count(_BREAK, at, end)
            found.append(place)
            place, at = place + 1, joined.index(_BREAK, end) + 1
        return found

    def fits(self, cell: str) -> bool:
        return not self.misfits([cell])
