"""What every command shares: the user's language, and printing in which their text stays text."""

import io
import json
import re
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Annotated

import typer

from bot.i18n import CHINESE, ENGLISH, Subject, Translator
from rules.findings import Finding

if TYPE_CHECKING:
    from rich.table import Table

    from bot.wording.blocks import Blocks
    from rules.meeting import Sitting

BAD_INPUT = 2

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # a terminal would obey these
_current = Translator(ENGLISH)

AsJson = Annotated[bool, typer.Option("--json", help="cli.help.as-json")]

_STYLES = {"heading": "bold", "warning": "yellow", "success": "green"}


def language_from(environment: Mapping[str, str]) -> str:
    names = ("BONDVOTE_LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    tag = next(filter(None, map(environment.get, names)), "") or _display_language()
    return CHINESE if tag.strip().lower().startswith("zh") else ENGLISH


def _display_language() -> str:
    """Windows keeps it out of the environment."""
    if sys.platform == "win32":
        import ctypes
        from locale import windows_locale

        return windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return ""


def use_language(language: str) -> None:
    global _current
    _current = Translator(language)


def speak_of(subject: Subject) -> None:
    """The rest of this run uses its words, even through a translator that was taken earlier."""
    _current.vocabulary.follow(subject)


def translator() -> Translator:
    """The language of this run."""
    return _current


def say(text: str = "", style: str = "") -> None:
    """One paragraph, left for the terminal to wrap, so that a link or a figure is never split."""
    from rich.console import Console
    from rich.text import Text

    Console(highlight=False).print(Text(_printable(text), style), soft_wrap=True)


def show_table(
    rows: Iterable[Iterable[str]], headings: Iterable[str] = (), right: Iterable[int] = ()
) -> None:
    """`right` numbers the columns of figures."""
    from rich.console import Console

    table = _table([list(row) for row in rows], list(headings), set(right))
    Console(markup=False, emoji=False, highlight=False).print(table)


def show_findings(heading: str, findings: Iterable[Finding], style: str = "yellow") -> None:
    if lines := [_current.explain(each) for each in findings]:
        say()
        say(heading, f"bold {style}")
        for line in lines:
            say(f"  - {line}")


def show_json(document: object) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # whatever the terminal's code page
    print(json.dumps(document, ensure_ascii=False, indent=2))


def complain(findings: Iterable[Finding]) -> None:
    for each in findings:
        print(_printable(_current.explain(each)), file=sys.stderr)


def _table(rows: list[list[str]], headings: list[str], right: set[int]) -> "Table":
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD if headings else None, show_header=bool(headings), show_edge=False)
    for place, heading in enumerate(headings or [""] * max(map(len, rows), default=0)):
        # Folded, because a figure cut short with an ellipsis would mislead.
        table.add_column(Text(heading), justify="right" if place in right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(_printable(cell)) for cell in row))
    return table


def _printable(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)


def show_heading(sitting: "Sitting") -> None:
    t, meeting = translator(), sitting.meeting
    say(t.figure(meeting.title), "bold")
    say(t.figure(sitting.rulebook.title))
    key = "cli.meeting" if meeting.record_date else "cli.meeting-undated"
    say(t(key, starts=meeting.starts, form=meeting.form, record_date=meeting.record_date))
    say()


def show_blocks(lines: "Blocks") -> None:
    for block in lines.blocks:
        say(block.text, _STYLES.get(block.style, ""))
