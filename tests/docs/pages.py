"""Reads the Markdown pages of the checkout."""

import re
import shlex
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from markdown_it import MarkdownIt

CHECKOUT = Path(__file__).parents[2]


@dataclass
class Page:
    path: Path

    def __str__(self):
        return self.path.relative_to(CHECKOUT).as_posix()

    @cached_property
    def tokens(self):
        return MarkdownIt().enable("table").parse(self.path.read_text("utf-8"))

    def inline(self, *types):
        return [each for token in self.tokens for each in token.children or () if each.type in types]

    def headings(self):
        """Each heading's tag and text."""
        pairs = zip(self.tokens, self.tokens[1:], strict=False)
        return [(opening.tag, text.content) for opening, text in pairs if opening.type == "heading_open"]

    def anchors(self):
        """As GitHub names them."""
        return {re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for _, text in self.headings()}

    def table_sizes(self):
        """Each table's rows and columns."""
        sizes = []
        for token in self.tokens:
            if token.type == "table_open":
                sizes.append([0, 0])
            elif token.type in ("tr_open", "th_open"):
                sizes[-1][token.type == "th_open"] += 1
        return sizes

    def pictures(self):
        return [each.attrs["src"] for each in self.inline("image")]

    def links(self):
        return [each.attrs["href"] for each in self.inline("link_open")]

    def prose(self):
        return "".join(each.content for each in self.inline("text", "code_inline"))

    def commands(self, *kinds):
        """The words of each command in blocks of these kinds. Beside `$ ` lines, the rest is output."""
        found = []
        for block in (each for each in self.tokens if each.type == "fence" and each.info in kinds):
            lines = block.content.replace("\\\n", " ").splitlines()
            for line in [each[2:] for each in lines if each.startswith("$ ")] or lines:
                found.append(shlex.split(line, comments=True))
        return [words for words in found if words]


page_at = cache(Page)  # so that each is parsed once


def pages(pattern):
    return [page_at(path) for path in sorted(CHECKOUT.glob(pattern))]


CHINESE_PAGES = pages("docs/zh/*.md")
ENGLISH_PAGES = pages("docs/en/*.md")
MANUAL = CHINESE_PAGES + ENGLISH_PAGES
READMES = pages("README*.md")
EVERY_PAGE = READMES + pages("docs/*.md") + MANUAL
