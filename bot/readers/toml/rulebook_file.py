"""Reads a rulebook file, and names all that is wrong or doubtful in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from pydantic import ValidationError

from bot.readers.faults import Faults, excerpt
from bot.readers.source import Source
from bot.readers.toml.toml_file import misfits, read_toml, where_key
from rules.findings import Finding, finding, refusal
from rules.inherited_articles import with_own_articles
from rules.rulebook import Rulebook
from rules.rulebook_faults import Fault, faults_of
from rules.rulebook_parts import parts_of
from rules.shelf import Fields, bundled_names, bundled_text, doubts_about, extended

_MOST_KILOBYTES = 64


@dataclass(frozen=True)
class RulebookFile:
    source: Source
    rulebook: Rulebook
    base: str | None  # the bundled rulebook that it extends
    warnings: list[Finding]


def bundled_file(name: str) -> RulebookFile:
    return read_rulebook_file(Source(f"{name}.toml", bundled_text(name).encode()))


def rulebook_named(name: str) -> RulebookFile:
    """A bundled name, or a path."""
    if name in bundled_names():
        return bundled_file(name)
    if Path(name).name == name and not name.lower().endswith(".toml") and not _exists(name):
        raise refusal("plan.unknown-rulebook", value=excerpt(name), known=bundled_names())
    return read_rulebook_file(Source.from_path(name))


def read_rulebook_file(source: Source) -> RulebookFile:
    if len(source.content) > _MOST_KILOBYTES * 1024:
        raise refusal("rulebook.too-large", file=source.name, most=_MOST_KILOBYTES)
    fields, faults = read_toml(source), Faults(source.name)
    base = _base_of(source.name, fields)
    try:
        rulebook = Rulebook.model_validate(extended(fields))
        faults.add(*_placed(source.name, faults_of(rulebook)))
    except ValidationError as error:
        faults.add(*misfits(source.name, Rulebook, error))
    faults.refuse_if_any()
    return RulebookFile(source, with_own_articles(rulebook), base, _placed(source.name, doubts_about(fields)))


def _base_of(file: str, fields: Fields) -> str | None:
    """A slip here gets one message, and not one for every key that the base would have given."""
    known = bundled_names()
    if (base := fields.get("extends")) in known:
        return str(base)
    if base is not None:
        if meant := get_close_matches(str(base).lower(), known, n=1):
            raise refusal("rulebook.base-misspelt", file=file, value=excerpt(base), meant=meant[0])
        raise refusal("intake.rulebook.unknown", file=file, value=excerpt(base), known=known)
    for key in fields:
        if get_close_matches(key.lower(), ["extends"], cutoff=0.7):
            raise refusal("intake.key.misspelt", where=where_key(file, (key,)), meant="extends")
    for where, _ in parts_of(fields):
        if where[-1:] == ("extends",):
            raise refusal("intake.key.misplaced", where=where_key(file, where))
    if "rulebook" in fields and "proposals" in fields:
        raise refusal("rulebook.is-a-meeting", file=file)
    if "body" not in fields and "articles" not in fields:
        raise refusal("rulebook.base-missing", file=file, known=known)
    return None


def _placed(file: str, faults: Iterable[Fault]) -> list[Finding]:
    return [finding("rulebook.at", where=where_key(file, where), fault=fault) for where, fault in faults]


def _exists(name: str) -> bool:
    return name in (each.name for each in Path().glob("*"))
