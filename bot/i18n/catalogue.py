"""Finds a message by its key. `vote.review` lives in `locales/<language>/voting.po`."""

import json
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

CHINESE = "zh_Hans"
ENGLISH = "en"
LANGUAGES = (CHINESE, ENGLISH)

# A message's plural forms, of which most messages have one.
Forms = tuple[str, ...]

# Keys are stored in the audit log and the minutes, so a prefix keeps its name whatever its feature is called.
_PREFIXES = {
    "amendments": "amend consent feedback solicit",
    "approvals": "approval",
    "bond_terms": "bond terms",
    "broadcasts": "broadcast",
    "channels": "telegram web",
    "cli": "cli command",
    "common": "flood home input meeting",
    "counting": "result tally",
    "deferral": "defer",
    "demands": "demand trigger",
    "documents": "companydoc doc",
    "interruptions": "adjourn outage suspend",
    "onsite": "room sign-in",
    "operations": "backup doctor init serve",
    "paper_ballots": "paper",
    "people": "claim device invite link staff",
    "planning": "body calendar company draft duty notice plan reconvene schedule",
    "proxies": "colleague proxy",
    "readers": "intake sheet wide",
    "records": "archive inspect",
    "registers": "declare exclusion preview register",
    "results": "announce effect litigation recount signoff",
    "rulebooks": "rulebook",
    "vocabulary": "term word",
    "voting": "election eligibility objection vote",
}
_CATALOGUES = {prefix: name for name, prefixes in _PREFIXES.items() for prefix in prefixes.split()}


def language_for(tag: str | None) -> str:
    """Ours for a client's language tag. Most holders read Chinese, so silence means Chinese."""
    return CHINESE if not tag or tag.lower().startswith("zh") else ENGLISH


def catalogue_of(prefix: str) -> str:
    """A prefix that the table does not list has a file of its own name."""
    return _CATALOGUES.get(prefix, prefix)


def catalogues(language: str) -> list[str]:
    names = (file.name for file in (files("locales") / language).iterdir())
    return sorted(name.removesuffix(".po") for name in names if name.endswith(".po"))


def catalogue_file(language: str, name: str) -> Traversable:
    return files("locales") / language / f"{name}.po"


@cache
def messages(language: str, name: str) -> dict[tuple[str | None, str], Forms]:
    """A file's messages by context and key. Reading `.po` directly leaves no compiled copy to go stale.

    Babel takes five times as long, at the start of every command. A test holds the two to one result.
    """
    found: dict[tuple[str | None, str], Forms] = {}
    context: str | None = None
    entry = context, ""
    # A line that starts with a quotation mark goes on from the one before.
    for line in catalogue_file(language, name).read_text("utf-8").replace('"\n"', "").split("\n"):
        if line.startswith("msg"):
            keyword, _, quoted = line.partition(" ")
            text = json.loads(quoted) if "\\" in quoted else quoted[1:-1]
            if keyword == "msgctxt":
                context = text
            elif keyword == "msgid":
                context, entry = None, (context, text)
            elif keyword.startswith("msgstr") and entry[1]:
                found[entry] = (*found.get(entry, ()), text)
    return found


def lookup(language: str, key: str, contexts: tuple[str, ...] = ()) -> Forms:
    found = messages(language, catalogue_of(key.partition(".")[0]))
    return next((found[each, key] for each in contexts if (each, key) in found), None) or found[None, key]
