"""The bundled clauses, and how a terms file extends them."""

import tomllib
from importlib.resources import files

from rules.articles import UNNUMBERED
from rules.shelf import Fields, overlaid

_BUNDLED = files("rules.terms") / "clauses"
# Another bond's file may take these clauses without the numbers that they have in one prospectus.
_WITHOUT_NUMBERS = {"bond-standard-terms": "zhongke-bond-terms"}


def bundled_clauses() -> list[str]:
    numbered = (each.name.removesuffix(".toml") for each in _BUNDLED.iterdir() if each.is_file())
    return sorted([*numbered, *_WITHOUT_NUMBERS])


def with_clauses(own: Fields) -> Fields:
    """A file's fields laid over the bundled clauses that it `extends`, as a rulebook's are."""
    if "extends" not in own:
        return own
    if (name := own["extends"]) not in bundled_clauses():
        raise KeyError(name)
    base = tomllib.loads((_BUNDLED / f"{_WITHOUT_NUMBERS.get(name, name)}.toml").read_text(encoding="utf-8"))
    for table in base.values():
        if name in _WITHOUT_NUMBERS and isinstance(table, dict):
            table["clause"] = UNNUMBERED
    return overlaid(base, {key: value for key, value in own.items() if key != "extends"})
