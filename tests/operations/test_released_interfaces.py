"""A program that was written against a release still runs."""

import json
from inspect import Parameter, signature
from pathlib import Path
from pkgutil import resolve_name

import pytest

from bot.cli.main import run
from rules.calendar import Calendar
from tests.operations import surface
from tests.operations.old_release import RELEASES, unpack

EXAMPLES = Path(__file__).parents[2] / "examples"
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


def test_every_released_command_flag_field_setting_and_route_is_still_offered(tmp_path):
    released = {
        line for path in RELEASES.glob("*-surface.txt") for line in path.read_text("utf-8").splitlines()
    }
    assert "json count .proposals[].outcome" in released
    assert released - surface.offered(unpack(RELEASES / "0.1.0.sql.xz", tmp_path / "old.db")) == set()


def is_offered(line):
    """A line is `module:name`, or `module:name(a b= *c)`: `b` has a default, and `c` is keyword-only."""
    path, called, listed = line.removesuffix(")").partition("(")
    owner, dot, attribute = path.partition(":")[2].partition(".")
    if dot and not called:
        found = resolve_name(f"{path.partition(':')[0]}:{owner}")
        return hasattr(found, attribute) or any(
            attribute in getattr(each, "__annotations__", {}) for each in found.__mro__
        )
    found = resolve_name(path)
    if hasattr(found, "model_rebuild"):  # a model has its signature only once it has been used
        found.model_rebuild()
    today, before = signature(found), listed.split()
    in_order = [each.rstrip("=") for each in before if not each.startswith("*")]
    positional = [name for name, each in today.parameters.items() if each.kind in POSITIONAL]
    needed = {
        name
        for name, each in today.parameters.items()
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    }
    return (
        positional[: len(in_order)] == in_order
        and {each.strip("*=") for each in before} <= set(today.parameters)
        and needed <= {each.lstrip("*") for each in before}
    )


def test_rules_keeps_its_parameters_their_order_and_its_attributes():
    lines = [line for path in RELEASES.glob("*-signatures.txt") for line in path.read_text().splitlines()]
    assert lines
    assert [line for line in lines if not is_offered(line)] == []


@pytest.mark.parametrize(
    "line",
    [
        "rules.threshold:percent(whole part places=)",
        "rules.threshold:percent(part whole= places=)",
        "rules.threshold:percent(part whole places= *gone=)",
        "rules.threshold:Portion.gone",
    ],
)
def test_a_changed_signature_is_noticed(line):
    assert not is_offered(line)


def test_an_unconfirmed_year_keeps_its_code_whatever_is_known_of_it(capsys):
    assert [each.code for each in Calendar().doubts([2027, 2028])] == ["schedule.calendar-unconfirmed"] * 2
    assert run(["check", str(EXAMPLES / "meeting.toml"), "--json", "--lang", "zh"]) == 0
    (warning,) = json.loads(capsys.readouterr().out)["warnings"]
    assert warning["code"] == "calendar-unconfirmed"
    assert "仅交易所的休市通知尚未核对" in warning["message"]
