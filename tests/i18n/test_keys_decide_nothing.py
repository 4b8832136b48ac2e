"""A key only names a message. What the code decides on is a field, a class or a stored value."""

import ast
from functools import cache

import pytest

from bot.i18n import ENGLISH
from bot.i18n.catalogue import messages
from rules.findings import finding
from rules.franchise import Recusal
from tests.i18n.test_catalogues import CATALOGUES, FILE_NAME, trees

KEYS = {key for name in CATALOGUES for _, key in messages(ENGLISH, name)}
TEXT_TESTS = {"startswith", "endswith", "removeprefix", "removesuffix", "like", "in_", "index", "get"}
# What `Finding.kind` gives, where it could be no other kind of thing.
KINDS = {key.split(".")[1] for key in KEYS if "." in key and "-" in key.split(".")[1]}
FINDING_NAMES = {"each", "fault", "warning", "why", "first", "finding"}


@cache
def is_key_or_part(text):
    if not isinstance(text, str) or len(text) < 4 or "." not in text or FILE_NAME.fullmatch(text):
        return False
    return any(key.startswith(text) or (text[0] == "." and key.endswith(text)) for key in KEYS)


def texts_in(node, constants):
    """Those that it is made of, without what a call inside it is given."""
    match node:
        case ast.Constant(value=value):
            return [value]
        case ast.Name(id=name) if name in constants:
            return texts_in(constants[name], {})
        case ast.Tuple(elts=parts) | ast.List(elts=parts) | ast.Set(elts=parts) | ast.Dict(keys=parts):
            return [text for each in parts for text in texts_in(each, constants)]
        case ast.JoinedStr(values=[first, *_]):
            return texts_in(first, constants)
    return []


def is_findings_kind(node):
    match node:
        case ast.Attribute(attr="kind", value=ast.Name(id=name)):
            return name in FINDING_NAMES
        case ast.Attribute(attr="kind", value=ast.Subscript(value=ast.Attribute(attr="findings"))):
            return True
    return False


def operands_of(node):
    match node:
        case ast.Compare():
            return [node.left, *node.comparators]
        case ast.MatchValue():
            return [node.value]
        case ast.Call(func=ast.Attribute(attr=method)) if method in TEXT_TESTS:
            return [node.func.value, *node.args[:1]]
        case ast.Subscript():
            return [node.slice, *([node.value] if isinstance(node.slice, ast.Attribute) else [])]
    return []


def constants_in(tree):
    assignments = (each for each in tree.body if isinstance(each, ast.Assign | ast.AnnAssign))
    targets = (
        (each.targets[0] if isinstance(each, ast.Assign) else each.target, each) for each in assignments
    )
    return {name.id: each.value for name, each in targets if isinstance(name, ast.Name)}


def lines_matching_keys(tree, imported=None):
    constants, lines = (imported or {}) | constants_in(tree), []
    for node in ast.walk(tree):
        operands = operands_of(node)
        texts = [text for each in operands for text in texts_in(each, constants)]
        if any(map(is_key_or_part, texts)) or (any(map(is_findings_kind, operands)) and KINDS & set(texts)):
            lines.append(node.lineno)
    return lines


def test_no_logic_matches_on_a_key():
    public = {
        name: value
        for path, tree in trees().items()
        for name, value in constants_in(tree).items()
        if name.isupper() and not name.startswith("_") and path.name != "stored_values.py"
    }
    found = [f"{path}:{line}" for path, tree in trees().items() for line in lines_matching_keys(tree, public)]
    assert found == []


@pytest.mark.parametrize(
    "source",
    [
        "each.code == 'paper.fault.twice'",
        "TWICE = 'paper.fault.twice'\neach.code != TWICE",
        "_SOME = {'meeting.deed.created'}\neach.deed in _SOME",
        "each.code.startswith('paper.fault.')",
        "each.kind == 'proposal-barred'",
        "_STATUSES = {'web.signed-out': 401}\n_STATUSES.get(code)",
        "match entry:\n case Minute(ground='amend.ground.inquorate'): pass",
    ],
)
def test_each_way_of_matching_is_found(source):
    assert lines_matching_keys(ast.parse(source))


def test_a_finding_of_a_subclass_equals_the_plain_one():
    plain = finding("eligibility.recused", "29", proposal="1")
    assert Recusal.of(plain) == plain
    assert Recusal.of(plain) != finding("eligibility.recused", "29", proposal="2")
