"""The bundled clauses, and how a terms file extends them."""

import tomllib
from importlib.resources import files

from rules.articles import UNNUMBERED
from rules.shelf import Fields, overlaid

_BUNDLED = files("rules.terms") / "clauses"


def bundled_clauses() -> list[str]:
    return sorted(each.name.removesuffix(".toml") for each in _BUNDLED.iterdir() if each.is_file())


def with_clauses(own: Fields) -> Fields:
    """A file's fields laid over the bundled clauses that it `extends`, as a rulebook's are."""
    if "extends" not in own:
        return own
    if (name := own["extends"]) not in bundled_clauses():
        raise KeyError(name)
    base = tomllib.loads((_BUNDLED / f"{name}.toml").read_text(encoding="utf-8"))
    for table in base.values():
        if isinstance(table, dict):
            table["clause"] = UNNUMBERED  # the number belongs to another bond's prospectus
    return overlaid(base, {key: value for key, value in own.items() if key != "extends"})
