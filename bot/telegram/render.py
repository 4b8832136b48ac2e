"""Draws a screen as messages of escaped HTML that fit Telegram's limits."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from html import escape
from itertools import groupby
from typing import NamedTuple

from bot.chat.screen import Button, Screen
from bot.i18n import Translator
from bot.store.engine.schema import batches
from bot.wording.blocks import Bar, Block, shorten

_LONGEST_TEXT = 4096  # UTF-16 units, once the tags are read
_MOST_STYLED = 90  # Telegram drops the styles after the hundredth
_MOST_BUTTONS = 100
_MOST_IN_A_ROW = 8
_LARGEST_KEYBOARD = 4096  # bytes of labels and data; with its JSON, under the 10 kB at which markup fails
_LONGEST_LABEL = 64
_BAR_CELLS = 10

_TAGS = {"heading": "b", "note": "i", "code": "code"}
_SIGNS = {"warning": "⚠️ ", "success": "✅ "}


@dataclass
class Part:
    html: str
    buttons: list[list[Button]] = field(default_factory=list)

    @property
    def keyboard(self) -> dict[str, object] | None:
        rows = [[{"text": _label(b), "callback_data": b.action} for b in row] for row in self.buttons]
        return {"inline_keyboard": rows} if rows else None

    @cached_property
    def digest(self) -> str:
        buttons = [[(each.label, each.action) for each in row] for row in self.buttons]
        return sha256(repr((self.html, buttons)).encode()).hexdigest()[:16]


class _Line(NamedTuple):
    html: str
    units: int
    styled: bool


def render(screen: Screen, t: Translator) -> list[Part]:
    parts = [Part(html) for html in _pages(screen.blocks)]
    for place, buttons in enumerate(_keyboards(screen.buttons)):
        if place or not parts:
            parts.append(Part(escape(t("telegram.more-buttons") if place else t("telegram.choose"))))
        parts[-1].buttons = buttons
    return parts


def _units(text: str) -> int:
    return len(text.encode("utf-16-le", "replace")) // 2


def _pages(blocks: list[Block]) -> Iterator[str]:
    texts = [_plain(block) for block in blocks]
    if len(blocks) <= _MOST_STYLED and _units("\n".join(texts)) <= _LONGEST_TEXT:  # nearly every screen
        yield from _page(list(map(_html, blocks, texts)))
        return
    html: list[str] = []
    used = styled = 0
    for run in _runs(blocks):
        size, styles = sum(line.units + 1 for line in run), sum(line.styled for line in run)
        if used + size - 1 > _LONGEST_TEXT or styled + styles > _MOST_STYLED:
            yield from _page(html)
            html, used, styled = [], 0, 0
        html += [line.html for line in run]
        used, styled = used + size, styled + styles
    yield from _page(html)


def _runs(blocks: list[Block]) -> Iterator[list[_Line]]:
    """Lines to keep in one message: a short paragraph, such as one proposal's figures, or else one line."""
    for _, paragraph in groupby(blocks, key=lambda block: block.style == "gap"):
        lines = [line for block in paragraph for line in _lines(block)]
        if len(lines) <= _MOST_STYLED and sum(line.units + 1 for line in lines) <= _LONGEST_TEXT // 2:
            yield lines
        else:
            yield from ([line] for line in lines)


def _lines(block: Block) -> Iterator[_Line]:
    for piece in _pieces(_plain(block)):
        yield _Line(_html(block, piece), _units(piece), block.style in _TAGS)


def _html(block: Block, text: str) -> str:
    tag, html = _TAGS.get(block.style), escape(text, quote=False)
    return f"<{tag}>{html}</{tag}>" if tag and text.strip() else html


def _page(lines: list[str]) -> Iterator[str]:
    if html := "\n".join(lines).strip():
        yield html


def _plain(block: Block) -> str:
    if block.bar:
        return f"{_bar(block.bar)} {block.text}"
    return _SIGNS.get(block.style, "") + block.text


def _bar(bar: Bar) -> str:
    """Empty only for nothing, and full only for all."""
    filled = 0
    if bar.part > 0 and bar.whole > 0:
        filled = min(max(bar.part * _BAR_CELLS // bar.whole, 1), _BAR_CELLS)
    return "█" * filled + "░" * (_BAR_CELLS - filled)


def _pieces(text: str) -> Iterator[str]:
    """Cuts text that no message could hold, after a line, a sentence or a word if one is near."""
    while _units(text) > _LONGEST_TEXT:
        # Half of a pair at the end is dropped in decoding, and so stays with the rest.
        fits = text.encode("utf-16-le", "replace")[: 2 * _LONGEST_TEXT].decode("utf-16-le", "ignore")
        breaks = (fits.rfind(mark, len(fits) // 2) + 1 for mark in "\n。； ")
        cut = next(filter(None, breaks), len(fits))
        yield text[:cut]
        text = text[cut:]
    yield text


def _keyboards(rows: list[list[Button]]) -> Iterator[list[list[Button]]]:
    """What one message cannot carry goes on the next, so no button is lost."""
    keyboard: list[list[Button]] = []
    count = size = 0
    for row in (narrow for wide in rows for narrow in batches(wide, _MOST_IN_A_ROW)):
        cost = sum(len((_label(each) + each.action).encode()) for each in row)
        if keyboard and (count + len(row) > _MOST_BUTTONS or size + cost > _LARGEST_KEYBOARD):
            yield keyboard
            keyboard, count, size = [], 0, 0
        keyboard.append(row)
        count, size = count + len(row), size + cost
    if keyboard:
        yield keyboard


def _label(button: Button) -> str:
    return shorten(button.label, _LONGEST_LABEL) or "…"
