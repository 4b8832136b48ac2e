"""Reads a TOML file into a model, and says in the user's terms what does not fit."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from bot.readers.faults import excerpt
from bot.readers.formats.text import decode
from bot.readers.patterns import lazy_pattern
from bot.readers.source import Source
from rules.findings import Finding, finding, refusal

Location = tuple[int | str, ...]

# By the start of pydantic's name for the error. The first that fits is used.
_CODES = {
    "string_too_short": "intake.key.empty",
    "text_empty": "intake.key.empty",
    "too_short": "intake.key.empty",
    "string": "intake.key.not-text",
    "datetime": "intake.cell.not-a-time",
    "time": "rulebook.not-an-hour",
    "date": "intake.cell.not-a-date",
    "int": "intake.key.not-whole",
    "greater": "intake.key.out-of-range",
    "less": "intake.key.out-of-range",
    "bool": "intake.key.not-true-or-false",
    "tuple": "intake.key.not-a-list",
    "share": "intake.key.not-a-share",
    "email": "intake.key.not-an-email",
    "url": "intake.key.not-a-url",
    "anchor": "intake.key.circular",
}
# Outside quotation marks, these are a Chinese input method's doing.
_FULL_WIDTH = lazy_pattern("[“”‘’＝，：［］【】｛｝＃\u3000\xa0]")


def read_toml(source: Source, text: str | None = None) -> dict[str, Any]:
    """`text` is the file's, where the caller has made repairs of its own."""
    text = repaired(decode(source)) if text is None else text
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        lines = text.rstrip().split("\n")
        named = re.search(r"at line (\d+)", str(error))
        number = min(int(named[1]), len(lines)) if named else len(lines)
        line = lines[number - 1]
        if re.match("Cannot (overwrite|declare)|Duplicate", str(error)):
            code = "intake.toml.twice"
        elif _FULL_WIDTH.search(re.sub(r'"[^"]*"|#.*', "", line)):
            code = "intake.toml.full-width"
        else:
            code = "intake.toml.syntax"
        raise refusal(code, file=source.name, line=number, value=excerpt(line)) from None
    except (RecursionError, ValueError):  # brackets hundreds deep, or a number of thousands of digits
        raise refusal("rulebook.toml-unreadable", file=source.name) from None


def where_key(file: str, location: Location) -> Finding:
    """`proposals[2].title` is the title of the second proposal: people count from one."""
    key = "".join(
        f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in location if step != "[key]"
    )
    return finding("intake.where.key", file=file, key=excerpt(key.lstrip(".")))


def misfits(file: str, model: type[BaseModel], error: ValidationError) -> Iterator[Finding]:
    details = error.errors()
    meant = {
        (*each["loc"][:-1], _meant(model, each)) for each in details if each["type"] == "extra_forbidden"
    }
    for detail in details:
        # One slip gets one message: a misspelt key is not missing too, nor is a list of faulty items empty.
        misspelt = detail["type"] == "missing" and detail["loc"] in meant
        if not misspelt and not (detail["type"] == "too_short" and detail["input"]):
            yield _misfit(where_key(file, detail["loc"]), model, detail)


def _misfit(where: Finding, model: type[BaseModel], detail: ErrorDetails) -> Finding:
    kind, value = detail["type"], excerpt(detail["input"])
    if kind == "missing":
        return finding("intake.key.missing", where=where)
    if kind == "literal_error":
        known = re.findall(r"'(.*?)'", detail["ctx"]["expected"])
        return finding("intake.key.not-one-of", where=where, value=value, known=known)
    if kind != "extra_forbidden":
        code = next(
            (code for start, code in _CODES.items() if kind.startswith(start)), "intake.key.wrong-kind"
        )
        return finding(code, where=where, value=value)
    if len(detail["loc"]) > 1 and detail["loc"][-1] in model.model_fields:
        return finding("intake.key.misplaced", where=where)
    if meant := _meant(model, detail):
        return finding("intake.key.misspelt", where=where, meant=meant)
    return finding("intake.key.unknown", where=where, known=_keys_at(model, detail["loc"][:-1]))


def _meant(model: type[BaseModel], detail: ErrorDetails) -> str | None:
    known = _keys_at(model, detail["loc"][:-1])
    return next(iter(get_close_matches(str(detail["loc"][-1]).lower(), known, n=1, cutoff=0.7)), None)


def _keys_at(model: type[BaseModel], location: Location) -> list[str]:
    for step in location:
        if isinstance(step, str) and step in model.model_fields:
            model = _model_in(model.model_fields[step].annotation) or model
    return list(model.model_fields)


def _model_in(annotation: object) -> type[BaseModel] | None:
    if get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


# Repairs what typing a meeting file in Notepad, with a Chinese input method, does to its TOML.

_TOKEN = lazy_pattern(
    r'(?P<kept>"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'|#[^\n]*)'
    r"|＃(?P<comment>[^\n]*)"
    r"|[“”＂](?P<curly>(?:“[^“”\"\n]*”|[^“”＂\"\n])*)[“”＂\"]"
    r"|(?P<bare>[^\"'#＃“”＂]+)",
    re.DOTALL,
)
_BRACKETS = str.maketrans("【】、", "[],", "\u200b")
_DATE = lazy_pattern(r"(?<==)[ \t]*(\d{4} ?[-/.年] ?\d\d? ?[-/.月] ?\d[^\n,}]*?)(?=[ \t]*(?:[\n,}]|\Z))")
_TOML_DATE = lazy_pattern(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?)?")
_GROUPED = lazy_pattern(r"(?<==)[ \t]*([1-9]\d{0,2}(?:,\d{3})+)(?=[ \t]*(?:\n|\Z))")
# As numbers, 2.10 would be 2.1 and 0990000001 no TOML at all.
_BARE_ID = lazy_pattern(
    r"\b((?:id|account|security_code)[ \t]*=[ \t]*)(\d+(?:\.\d+)?)(?=[ \t]*(?:[\n,}]|\Z))"
)


def repaired(text: str) -> str:
    """Nothing between straight quotation marks is changed, and every line keeps its number."""
    return _TOKEN.sub(_repaired_token, text)


def _repaired_token(token: re.Match[str]) -> str:
    if token["comment"] is not None:
        return f"#{token['comment']}"
    if token["curly"] is not None:
        return '"' + token["curly"].replace("\\", "\\\\") + '"'
    if token["bare"] is None:
        return token[0]
    text = unicodedata.normalize("NFKC", token["bare"]).translate(_BRACKETS)
    text = _DATE.sub(lambda day: day[0] if _TOML_DATE.fullmatch(day[1]) else f' "{day[1]}"', text)
    text = _GROUPED.sub(lambda number: number[0].replace(",", ""), text)
    return _BARE_ID.sub(r'\1"\2"', text)
