import re
from time import thread_time

import pytest

from bot.web.transcript import HIDDEN_CODE, mask_typed
from tests.support.patterns import every_pattern, slow_text


def test_every_pattern_takes_linear_time():
    patterns, unread = every_pattern()
    assert len(patterns) > 400
    # The first lists a workbook's style numbers, and the others' are found with their columns.
    known = {"bot.readers.formats.xlsx_marks", "bot.readers.tables.columns", "rules.text_columns"}
    assert unread <= known | {"bot.readers.patterns", "bot.readers.formats.packages"}, "make it a constant"
    slow = {place: text for place, pattern, method in patterns if (text := slow_text(pattern, method))}
    assert not slow, "each is slow on a text that starts with the first and repeats the second"


@pytest.mark.parametrize(
    ("pattern", "method"),
    [(r"\s*=", "finditer"), (r"(\w+\s?)+$", "match"), (r"单位 *:? *\d", "match"), (r"《.*?》", "finditer")],
)
def test_the_search_finds_what_is_known_to_be_slow(pattern, method):
    assert slow_text(re.compile(pattern), method)


@pytest.mark.parametrize("unit", ["a", "1", "a1 ", "abc-", "1/,", "中", " 1", "-"])
def test_the_longest_message_is_masked_at_once(unit):
    text = (unit * 4096)[:4096]
    mask_typed("warm")
    began = thread_time()
    mask_typed(text)
    assert thread_time() - began < 0.05


def test_a_code_after_a_long_word_is_still_masked():
    assert mask_typed(f"{'好' * 300}ABCD-EFGH-JKMN，谢谢").endswith(f"好{HIDDEN_CODE},谢谢")
