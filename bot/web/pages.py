"""Turns templates into HTML. Every value is escaped, so what people wrote stays text."""

import gzip
import re
from collections.abc import Iterable, Iterator
from functools import cache
from hashlib import sha256
from html import escape
from importlib.resources import files
from itertools import groupby
from typing import Any, NamedTuple, Self

import segno
from aiohttp import web
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from bot.chat.screen import Button
from bot.i18n import Translator
from bot.web.bundles import bundle
from bot.wording.blocks import Block
from rules.threshold import percent

# Sets a line of plain text for a narrow screen. It adds no word and drops none.

_BRACKETED = re.compile(r"([(（](?:[^()（）\n]|\(\w\)){1,16}[)）][。，；：.,;:]?)")
_ANSWER = re.compile(r"[✓✗○] \S+(?=\u3000| — )")
_TONES = {"✓": "for", "✗": "against", "○": "abstain"}


def typeset(text: str) -> Markup:
    """A short bracket, such as an article, stays on one line. An answer stands out from its proposal."""
    return Markup(_typeset(text))


def _typeset(text: str) -> str:
    if answer := _ANSWER.match(text):
        strong = f'<strong class="{_TONES[text[0]]}">{escape(answer[0])}</strong>'
        return f'<span class="answer">{strong}{_bracketed(text[answer.end() :])}</span>'
    return f'<span class="share">{_bracketed(text)}</span>' if text.startswith("· ") else _bracketed(text)


def _bracketed(text: str) -> str:
    """Escaped."""
    parts = list(map(escape, _BRACKETED.split(text)))
    parts[1::2] = [f'<span class="whole">{each}</span>' for each in parts[1::2]]
    return "".join(parts)


_LINES = {
    "gap": '<div class="gap"></div>\n',
    "heading": "<h2>{}</h2>\n",
    **{style: f'<p class="{style}">{{}}</p>\n' for style in ("text", "note", "warning", "success")},
}


def _with_lines_drawn(blocks: Iterable[Block]) -> Iterator[Markup | Block]:
    """Most blocks are plain lines, on which a template would spend several times as long."""
    for are_lines, run in groupby(blocks, lambda each: each.style in _LINES and not each.bar):
        if are_lines:
            yield Markup("".join([_LINES[each.style].format(_typeset(each.text)) for each in run]))
        else:
            yield from run


HTML = {"Content-Type": "text/html; charset=utf-8"}
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}


def takes_gzip(request: web.Request) -> bool:
    return "gzip" in request.headers.get("Accept-Encoding", "")


class Packed(NamedTuple):
    """A body that many are sent, compressed once."""

    plain: bytes
    zipped: bytes

    @classmethod
    def of(cls, plain: bytes) -> Self:
        return cls(plain, gzip.compress(plain, mtime=0))

    def response(self, request: web.Request, headers: dict[str, str]) -> web.Response:
        if takes_gzip(request):
            return web.Response(body=self.zipped, headers={**headers, "Content-Encoding": "gzip"})
        return web.Response(body=self.plain, headers=headers)


class Pages:
    """The templates and static files of one package."""

    def __init__(self, package: str) -> None:
        sources = {each.name: each.read_text("utf-8") for each in (files(package) / "static").iterdir()}
        static = {name: bundle(name, sources).encode() for name in sources}
        self._static = {name: Packed.of(content) for name, content in static.items()}
        self._templates = Environment(
            loader=PackageLoader(package),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._edition = sha256(b"".join(static[name] for name in sorted(static))).hexdigest()[:10]
        self._templates.filters.update(with_lines_drawn=_with_lines_drawn, is_pinned=_is_pinned)
        self._templates.globals.update(root="", edition=self._edition, qr=_qr, share=_share, typeset=typeset)

    def render(self, template: str, t: Translator, **values: Any) -> str:
        def word(name: str, **figures: object) -> str:
            return t(f"web.page.{name}", **figures)

        return self._templates.get_template(template).render(t=t, word=word, **values)

    def page(self, template: str, t: Translator, **values: Any) -> web.Response:
        return compressed(web.Response(text=self.render(template, t, **values), content_type="text/html"))

    async def static(self, request: web.Request) -> web.Response:
        """The address holds the edition, so a browser may keep the file for good."""
        name = request.match_info["name"]
        if name not in self._static:
            raise web.HTTPNotFound
        current = request.match_info["edition"] == self._edition
        headers = {
            "Content-Type": f"{_TYPES[name.rpartition('.')[2]]}; charset=utf-8",
            "Cache-Control": "max-age=31536000, immutable" if current else "no-store",
            "Vary": "Accept-Encoding",
        }
        return self._static[name].response(request, headers)


@cache
def pages() -> Pages:
    return Pages("bot.web")


def compressed(response: web.Response) -> web.Response:
    response.enable_compression()
    return response


def _qr(link: str) -> Markup:
    """Squares only: nothing of the link's text reaches the markup."""
    return Markup(segno.make_qr(link, error="m").svg_inline(omitsize=True, light="#fff", border=3))


def _share(part: int, whole: int) -> str:
    return f"{percent(min(part, whole), whole, 2)}%"


def _is_pinned(button: Button) -> bool:
    """Whether its row stays in view while a long message scrolls: the choices, and the ways to a ballot."""
    name = button.action.partition(":")[0]
    return button.tone in _TONES.values() or (
        button.tone == "primary" and name in ("vote", "ballot", "ballot-back")
    )
