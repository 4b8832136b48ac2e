"""On the example, whose conversion price goes 10.00, 9.80, 7.00, 6.50 and 6.38."""

import asyncio
import json
import re

import pytest

from bot.cli.main import run
from bot.store.engine.database import open_database
from tests.bond_terms.bonds import EXAMPLE
from tests.support.world import World

TERMS, PRICES = str(EXAMPLE / "terms.toml"), str(EXAMPLE / "prices.csv")


@pytest.fixture
def terms(capsys):
    def command(*arguments, status=0):
        assert run(["--lang", "en", "terms", *arguments]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return command


def test_a_file_that_extends_the_numbered_clauses_cites_their_numbers(terms, tmp_path):
    own = tmp_path / "own.toml"
    own.write_bytes((EXAMPLE / "terms.toml").read_bytes().replace(b"bond-standard-", b"zhongke-bond-"))
    triggers = json.loads(terms("triggers", str(own), "--prices", PRICES, "--json"))["triggers"]
    assert (triggers["call"]["clause"], triggers["put"]["clause"]) == ("7(2)", "8(1)")


def test_only_clause_numbers_that_the_file_gives_are_cited(terms, tmp_path):
    own = tmp_path / "own.toml"
    own.write_bytes((EXAMPLE / "terms.toml").read_bytes() + b'\n[reset]\nclause = "11(3)"\n')
    triggers = json.loads(terms("triggers", str(own), "--prices", PRICES, "--json"))["triggers"]
    assert {name: each["clause"] for name, each in triggers.items() if each["clause"] is not None} == {
        "reset": "11(3)"
    }
    assert re.findall(r"\(clause .*", terms("triggers", str(own), "--prices", PRICES)) == ["(clause 11(3))"]
    assert "clause" not in terms("amounts", str(own), "--bonds", "10", "--day", "2026-10-09")


def test_adjust_prints_only_the_price(terms):
    assert terms("adjust", "--price", "9.10", "--bonus", "0.3", "--json") == '{"price": "7.00"}\n'
    assert "¥9.10" in terms("adjust", "--price", "9.10", "--issue-ratio", "0")
    together = ["--bonus", "3/10", "--issue-ratio", "20%", "--issue-price", "8", "--dividend", "0.500"]
    assert "¥7.40" in terms("adjust", "--price", "10", *together)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--price", "0"], "--price"),
        (["--price", "10", "--bonus", "-0.1"], "--bonus"),
        (["--price", "10", "--dividend", "nan"], "--dividend"),
        (["--price", "10", "--issue-ratio", "0.1"], "both its ratio and its price"),
        (["--price", "10", "--dividend", "10"], "zero or below"),
    ],
)
def test_adjust_names_what_it_cannot_use(terms, arguments, cause):
    assert cause in terms("adjust", *arguments, status=2)


def test_convert_gives_whole_shares_and_the_rest_in_cash(terms):
    found = json.loads(terms("convert", TERMS, "--bonds", "2500", "--day", "2026-09-16", "--json"))
    assert (found["price"], found["shares"], found["remainder"], found["cash"]) == (
        "6.38",
        39_184,
        "6.08",
        "6.14",
    )
    # 10 September 2022 was a Saturday, and the Monday a holiday.
    assert found["period"] == {"first": "2022-09-13", "last": "2028-03-03"}


def test_amounts_are_face_value_with_interest(terms):
    found = json.loads(terms("amounts", TERMS, "--bonds", "2500", "--day", "2026-10-09", "--json"))
    # 250,000 × 1.8% × 219 / 365
    assert (found["interest"], found["call"], found["put"]) == ("2700.00", "252700.00", "252700.00")
    assert (found["per_bond"], found["maturity"]["amount"]) == ("101.080", "280000.00")


def test_triggers_count_to_the_last_price_or_report_the_days_after_it(terms):
    found = json.loads(terms("triggers", TERMS, "--prices", PRICES, "--json"))
    call = found["triggers"]["call"]
    assert (found["day"], call["state"], call["days"], call["line"]) == ("2026-09-15", "not-met", 10, "8.294")
    assert call["suspended"] == ["2026-08-20"]
    later = terms("triggers", TERMS, "--prices", PRICES, "--day", "2026-09-22")
    assert "Call on the share price: cannot be decided" in later
    assert "It depends on missing prices: 16 Sep 2026, 17 Sep 2026" in later


def test_the_floor_is_refused_until_the_day_before_has_a_price(terms):
    found = json.loads(terms("floor", TERMS, "--prices", PRICES, "--day", "2026-09-16", "--json"))
    assert (found["first"], found["last"], found["floor"]) == (
        "2026-08-18",
        "2026-09-15",
        "8.80",
    )
    assert "missing for 16 Sep 2026" in terms(
        "floor", TERMS, "--prices", PRICES, "--day", "2026-09-17", status=2
    )


def test_load_keeps_nothing_from_a_preview(terms, database_path, monkeypatch):
    async def add_the_bond():
        async with open_database(database_path) as database:
            await World(database).published()

    asyncio.run(add_the_bond())
    monkeypatch.setenv("BONDVOTE_DATABASE", str(database_path))
    assert "Nothing was loaded" in terms("load", "990001", "--terms", TERMS, "--preview")
    assert "no terms yet" in terms("load", "990001", "--prices", PRICES, status=2)
    assert "Days that count: 10" in terms("load", "990001", "--terms", TERMS, "--prices", PRICES)
    assert "New: 0." in terms("load", "990001", "--prices", PRICES)
