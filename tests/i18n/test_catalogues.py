"""Every key that the source names has a message in both languages, with the same placeholders."""

import ast
import re
from functools import cache
from pathlib import Path
from string import Formatter
from types import SimpleNamespace

import pytest

from bot.i18n import CHINESE, ENGLISH, LANGUAGES
from bot.i18n.catalogue import catalogue_of, catalogues, messages
from bot.i18n.untranslated import read_catalogue
from tests.support.speed import kept_to_the_end

ROOT = Path(__file__).parents[2]
CATALOGUES = sorted({name for language in LANGUAGES for name in catalogues(language)})
PREFIXES = {key.partition(".")[0] for name in CATALOGUES for _, key in messages(ENGLISH, name)}
KEY = re.compile(rf"({'|'.join(PREFIXES)})\.[a-z0-9_.-]+")
FILE_NAME = re.compile(r".*\.(csv|toml|json|jsonl|xlsx|docx|zip|ics|txt|html|css|js|svg|db)")


@cache
def trees():
    with kept_to_the_end():
        return {
            path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8"))
            for package in ("bot", "rules")
            for path in (ROOT / package).rglob("*.py")
            if "migrations" not in path.parts
        }


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name and not name.startswith("#")}


def file_of(key):
    return catalogue_of(key.partition(".")[0])


def is_key(node):
    return (
        isinstance(node, ast.Constant)
        and isinstance(node.value, str)
        and KEY.fullmatch(node.value)
        and not FILE_NAME.fullmatch(node.value)
    )


def keys_in(nodes):
    """The whole keys in a module, and a pattern for each key that it builds with an f-string."""
    pieces, patterns = set(), []
    for node in nodes:
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "ForeignKey":
            pieces.update(node.args)
        if isinstance(node, ast.JoinedStr):
            pieces.update(node.values)
            parts = [each.value if isinstance(each, ast.Constant) else "\0" for each in node.values]
            if KEY.fullmatch("".join(parts).replace("\0", "x")) and not parts[0].startswith("\0"):
                patterns.append(re.compile(".+".join(map(re.escape, "".join(parts).split("\0")))))
    return {node.value for node in nodes if is_key(node) and node not in pieces}, patterns


@pytest.fixture(scope="module")
def source():
    """The keys and patterns of every module, and each call that starts with a key."""
    found = SimpleNamespace(keys=set(), patterns=[], calls=[])
    for path, tree in trees().items():
        nodes = list(ast.walk(tree))
        keys, patterns = keys_in(nodes)
        found.keys |= keys
        found.patterns += patterns
        calls = (each for each in nodes if isinstance(each, ast.Call))
        found.calls += [(path, each) for each in calls if each.args and is_key(each.args[0])]
    return found


@pytest.mark.parametrize("name", CATALOGUES)
def test_both_languages_have_every_message_with_the_same_placeholders(name):
    chinese, english = messages(CHINESE, name), messages(ENGLISH, name)
    assert chinese.keys() == english.keys()
    for (context, key), forms in english.items():
        every_form = [*forms, *chinese[context, key]]
        assert all(every_form), f"{key} has an empty translation"
        assert len({frozenset(placeholders(form) - {"count"}) for form in every_form}) == 1, key
        assert placeholders(forms[-1]) == placeholders(chinese[context, key][-1]), key
        assert placeholders(forms[-1]) <= placeholders(english[None, key][-1]), f"{key} in {context}"


@pytest.mark.parametrize("name", CATALOGUES)
def test_every_key_in_the_source_has_a_message(source, name):
    known = {key for _, key in messages(ENGLISH, name)}
    named = {key for key in source.keys if file_of(key) == name}
    assert named - known == set()
    assert {file_of(key) for key in known} == {name}


@pytest.mark.parametrize("name", CATALOGUES)
def test_every_message_is_used(source, name):
    unused = {key for _, key in messages(ENGLISH, name) if key not in source.keys}
    assert {key for key in unused if not any(each.fullmatch(key) for each in source.patterns)} == set()


def test_a_call_gives_every_figure_that_its_message_needs(source):
    lacking = []
    for path, call in source.calls:
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
        given = {keyword.arg for keyword in call.keywords}
        key = call.args[0].value
        if name in {"t", "finding", "refusal"} and None not in given:
            forms = messages(ENGLISH, file_of(key)).get((None, key), ("",))
            lacking += [f"{path}: {key} lacks {each}" for each in placeholders(forms[-1]) - given]
    assert lacking == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_form_that_a_placeholder_names_exists(language):
    words = {key for _, key in messages(language, "vocabulary") if key.startswith("word.")}
    known = {"", "raw", "seconds"} | {key.split(".")[1] for key in words if key.count(".") > 1}
    known |= {key.removeprefix("word.count.") for key in words}
    texts = [text for name in CATALOGUES for forms in messages(language, name).values() for text in forms]
    used = {form for text in texts for _, name, form, _ in Formatter().parse(text) if name}
    assert used - known == set()


@pytest.mark.parametrize("language", LANGUAGES)
def test_our_quick_reading_of_each_catalogue_agrees_with_babels(language):
    def forms(given):
        return (given,) if isinstance(given, str) else tuple(given)

    for name in catalogues(language):
        read = (each for each in read_catalogue(language, name) if each.id)
        assert messages(language, name) == {
            (each.context, forms(each.id)[0]): forms(each.string) for each in read
        }
