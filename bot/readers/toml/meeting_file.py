"""Reads a meeting file, and the rulebook that it names."""

from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from bot.readers.faults import Faults, excerpt
from bot.readers.formats.cells import plain
from bot.readers.source import Source
from bot.readers.tables.values import read_date, read_number, read_time
from bot.readers.toml.rulebook_file import read_rulebook_file
from bot.readers.toml.toml_file import misfits, read_toml
from rules.coherence import incoherences
from rules.findings import Refused, finding, refusal
from rules.meeting import Meeting, Sitting
from rules.rulebook import Rulebook
from rules.shelf import bundled_names, bundled_rulebook

_DAYS = ("notice_date", "record_date", "submitted", "announced", "failed_on", "matures", "feedback_by")
_COUNTS = ("outstanding", "inquorate_before", "seats", "votes")
_KEYWORDS = ("form", "reason")
_MOMENTS = ("starts", "ends", "voting_opens", "voting_closes")


def read_meeting(
    source: Source, folder: Path | None = None, rulebooks: Mapping[str, Rulebook] = {}
) -> Sitting:
    """A rulebook is a bundled one, one of `rulebooks` by its file name, or a path from `folder` if given."""
    fields, faults = _with_values_read(read_toml(source)), Faults(source.name)
    meeting = rulebook = None
    if isinstance(name := fields.get("rulebook"), str) and name.strip():
        try:
            rulebook = _rulebook(source.name, name.strip(), folder, rulebooks)
        except Refused as refused:
            faults.add(*refused.findings)
    try:
        meeting = Meeting.model_validate(fields)
    except ValidationError as error:
        faults.add(*misfits(source.name, Meeting, error))
    if meeting and rulebook:
        for each in incoherences(meeting, rulebook):
            faults.add(finding("intake.in-file", file=source.name, fault=each))
    faults.refuse_if_any()
    assert meeting is not None
    assert rulebook is not None
    return Sitting(meeting, rulebook)


def _rulebook(file: str, name: str, folder: Path | None, rulebooks: Mapping[str, Rulebook]) -> Rulebook:
    if name in bundled_names():
        return bundled_rulebook(name)
    if stored := rulebooks.get(name) or rulebooks.get(f"{name}.toml"):
        return stored
    is_path, known = Path(name).name != name, [*bundled_names(), *rulebooks]
    is_file = is_path or name.lower().endswith(".toml")
    if folder is None and is_file:
        code = "intake.rulebook.path-refused" if is_path else "rulebook.not-uploaded"
        raise refusal(code, file=file, value=excerpt(name), known=known)
    if folder is None or not (is_file or name in (each.name for each in folder.glob("*"))):
        raise refusal("intake.rulebook.unknown", file=file, value=excerpt(name), known=known)
    return read_rulebook(Source.from_path(folder / name))


def read_rulebook(source: Source) -> Rulebook:
    return read_rulebook_file(source).rulebook


def _with_values_read(fields: dict[str, Any]) -> dict[str, Any]:
    """Reads quoted values as a table's are read. What cannot be read is left for the model to refuse."""
    read = dict(fields)
    for key, given in fields.items():
        if key in _DAYS and type(given) is not date:
            read[key] = read_date(str(given)) or _Unread(given)
        elif key in _MOMENTS:
            moment = given if isinstance(given, datetime) and given.tzinfo is None else read_time(str(given))
            read[key] = moment or _Unread(given)
        elif key in _COUNTS and isinstance(given, str):
            number = read_number(given)
            read[key] = int(number) if number is not None and number.denominator == 1 else given
        elif key in _KEYWORDS and isinstance(given, str):
            read[key] = plain(given).lower().rstrip(".。")
        elif key in ("proposals", "excluded") and isinstance(given, list):
            read[key] = [_with_values_read(each) if isinstance(each, dict) else each for each in given]
    return read


class _Unread:
    """Keeps pydantic from taking a bare day for its midnight, or a number for seconds since 1970."""

    def __init__(self, given: object) -> None:
        self._given = given

    def __str__(self) -> str:
        return str(self._given)
