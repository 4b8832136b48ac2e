"""What every command shares: language, usage errors and printing."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from bot.cli.groups import HELP_ORDER
from tests.support import example_meeting
from tests.support.example_meeting import COUNT, edit

bondvote = example_meeting.bondvote


def test_users_text_is_not_markup(bondvote):
    text = "[bold]*ST[/x] :smile: <A&B>"
    edit("meeting.toml", "Replacing the trustee", text)
    edit("register.csv", "示例稳健一号债券基金", text)
    assert text in bondvote(COUNT)[1]
    assert text in bondvote("register check register.csv")[1]


@pytest.mark.parametrize(
    ("environment", "line", "words"),
    [
        ({}, "--help", "Usage"),
        ({"LANG": "zh_CN.UTF-8"}, "count --help", "表决截止日的持有人名册"),
        ({"LANG": "zh_CN.UTF-8", "LC_ALL": "C"}, "register", "Read a register"),
        ({"LC_ALL": "en_GB", "BONDVOTE_LANGUAGE": "zh"}, "check meeting.toml", "日程符合会议规则"),
        ({"BONDVOTE_LANGUAGE": "zh"}, "--lang en check meeting.toml", "keeps to the rulebook"),
        ({}, "register check --help --lang=zh", "未偿还债券张数"),
    ],
)
def test_the_language_follows_the_flag_then_the_environment(bondvote, monkeypatch, environment, line, words):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert words in bondvote(line)[1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("cuont", "Did you mean count?"),
        ("count meeting.toml --lang zh", "缺少 --register FILE"),
        ("check meeting.toml --jsno", "Did you mean --json?"),
        ("check meeting.toml extra", "do not fit"),
        ("register check register.csv --unit tons", "bonds|lots|yuan|shares"),
        ("register check register.csv --outstanding 1.5", "whole number"),
        ("--lang fr", "zh|en"),
    ],
)
def test_a_slip_on_the_command_line_exits_2_with_a_hint(bondvote, line, words):
    status, out, err = bondvote(line)
    assert (status, out) == (2, "")
    assert words in err


def test_an_unexpected_error_shows_neither_a_traceback_nor_its_data(bondvote, monkeypatch):
    monkeypatch.setattr("rules.schedule.check_schedule", lambda sitting: {}["999999198001010019"])
    status, _, err = bondvote("check meeting.toml")
    assert status == 70
    assert "KeyError" in err
    assert "999999" not in err


@pytest.mark.parametrize("group", HELP_ORDER)
def test_help_lists_commands_in_the_order_given(bondvote, group):
    listed = re.findall(r"^ {1,3}([a-z][a-z-]+) ", bondvote(f"{group} --help")[1], re.MULTILINE)
    assert listed == HELP_ORDER[group].split()


# What a count from CSV files needs of what is installed. Each further one would slow its start.
LIBRARIES = (
    "annotated_doc annotated_types babel bot dateutil holidays locales pydantic pydantic_core rich rules "
    "shellingham six typer typing_extensions typing_inspection"
)
NOT_NEEDED = "asyncio babel.messages bot.chat bot.store bot.usecases holidays.countries.japan sqlite3 xml"


def test_a_count_from_files_loads_and_builds_only_what_it_needs():
    script = (
        "import json, re, sys; before = {*sys.modules}; from bot.cli.main import run;"
        "built = 'pydantic.plugin._loader' in sys.modules;"
        "assert not run('count meeting.toml --register register.csv --ballots ballots.csv'.split());"
        "print(json.dumps([[*sys.modules.keys() - before], built, len(re._cache)]), file=sys.stderr)"
    )
    examples = Path(__file__).parents[2] / "examples"
    ran = subprocess.run([sys.executable, "-c", script], cwd=examples, capture_output=True, check=True)
    loaded, model_built_on_import, patterns = json.loads(ran.stderr)
    packages = {name.partition(".")[0] for name in loaded if not name.startswith("_")}
    assert packages - sys.stdlib_module_names <= set(LIBRARIES.split())
    assert not set(NOT_NEEDED.split()).intersection(loaded)
    assert not model_built_on_import
    assert patterns < 200
