"""Lists long enough to be read a page and a column at a time."""

import json
import random
from hashlib import sha256

import pytest

from bot.readers.registers.listing import Listing
from bot.readers.registers.overview import largest_holders
from bot.readers.registers.registers import read_register
from bot.readers.source import Source
from bot.store.tables.registers.sorting import in_order
from bot.usecases.common.digests import register_digest
from rules.findings import Refused
from rules.packed_entries import PackedEntries
from rules.register import Entry
from rules.text_columns import TextColumn
from tests.readers.files import complaints

ROWS = 5000


def listed(**instead):
    """Row `n` of the data is row `n + 1` of the file."""
    rows = (instead.get(f"row{n}", f"A{n:09},示例{n},{n},18{n:09}1,9{n:016}1") for n in range(1, ROWS + 1))
    return Source("list.csv", "\n".join(["account,name,holding (bonds),holder,id_number", *rows]).encode())


def test_every_row_comes_back_in_its_place():
    read = read_register(listed(row700='A000000700,"两行\n姓名","700.00",,'))
    assert (read.accounts, read.holders, read.total) == (ROWS, ROWS, ROWS * (ROWS + 1) // 2)
    assert [each.holding for each in read.entries] == list(range(1, ROWS + 1))
    assert read.entries[699] == Entry("A000000700", "两行\n姓名", 700)
    assert list(read.entries)[4500] == Entry("A000004501", "示例4501", 4501, "180000045011", f"9{4501:016}1")


def test_an_account_that_comes_again_pages_later_is_a_repeat_or_a_fault():
    again = f"A000000009,示例9,9,180000000091,9{9:016}1"
    read = read_register(listed(row4000=again))
    assert [(each.kind, each.figures["rows"]) for each in read.warnings] == [("rows-repeated", [4001])]
    assert read.total == ROWS * (ROWS + 1) // 2 - 4000
    (fault,) = complaints(read_register, listed(row4000=again.replace(",9,", ",8,")))
    assert "row 4001" in fault.replace(",", "")
    assert "row 10" in fault


def test_accounts_far_apart_under_one_number_are_one_holder():
    read = read_register(listed(row4000="B000000001,示例2000,4000,180000020001,91"))
    assert read.holders == ROWS - 1
    assert [(each.kind, each.figures["rows"]) for each in read.warnings] == [("two-ids", [4001])]
    largest = largest_holders(read.entries)
    assert [each.holding for each in largest] == [6000, 5000, 4999, 4998, 4997]
    assert largest[0].accounts == ["A000002000", "B000000001"]


def test_a_nul_in_a_name_shifts_no_column():
    packed = PackedEntries([Entry("A", "甲\0", 1, "", "11", "22"), Entry("B", "乙", 2)])
    assert list(packed) == [Entry("A", "甲", 1, "", "11", "22"), Entry("B", "乙", 2)]


def test_packed_entries_are_picked_and_deleted_as_in_the_first_release():
    packed = PackedEntries([Entry("A", "甲", 1, "18"), Entry("B", "乙", 2), Entry("C", "丙", 3, "18")])
    assert (packed.at([2, 0]).names, packed[-1].name, packed.holders) == (["丙", "甲"], "丙", 2)
    del packed[1]
    assert (packed, packed.holders) == ([Entry("A", "甲", 1, "18"), Entry("C", "丙", 3, "18")], 1)


ODD_CELLS = {
    0: [
        "12345678",
        "0012345678",
        "a000000003",
        "A000000003",
        "合计",
        "",
        "-",
        "1.2E+11",
        "20",
        "E1",
        "'0012345679",
    ],
    1: ["合计", "Total", "总户数", "第1页", "注：甲", "", "'=甲", "示例3"],
    2: ["0", "007", "100", "", "-1", "1.5", "100.00", "１００", "99999999999"],
    3: ["", "无", "0", "181", "180000000000", "1.8E+11", "0181"],
    4: ["", "91", "999999198001010000", "1.1E+17", "9x", "E1", "无"],
    5: ["", "0", "010-1", "1E+10", "138 0000 0002"],
    6: ["", "20261008", "2026-10-08", "20261009"],
    7: ["", "无", "样本省 样本市"],
    8: ["E1", "-", "无"],
    9: ["", "100", "-"],
}


def outcome(source, unit):
    try:
        read = read_register(source, unit)
    except Refused as refused:
        return list(refused.findings)
    return (
        [*map(list, (read.entries, *read.addresses.columns))],
        read.holders,
        read.total,
        read.warnings,
        read.readings,
    )


@pytest.mark.parametrize("seed", range(40))
def test_reading_by_the_column_agrees_with_reading_by_the_row(seed, monkeypatch):
    chance = random.Random(seed)
    rows = [[f"A{n:09}", f"示例{n}", f"{n}00", f"18{n // 2}1", "91", "", "20261008"] for n in range(1, 1100)]
    rows = [[*row, "样本省样本市一路", "", "0"] for row in rows]
    for _ in range(chance.randrange(1, 4)):
        place = chance.choice([*range(507, 515), *range(1020, 1028), chance.randrange(len(rows))])
        for column in chance.sample(sorted(ODD_CELLS), chance.randrange(1, 3)):
            rows[place][column] = chance.choice(ODD_CELLS[column])
        if chance.random() < 0.3:
            rows.insert(place, [*chance.choice(rows)])
    merged = "margin_account,margin_holding" if seed % 4 == 0 else "a,b"
    lines = [f"account,name,ZCYSL,holder,id_number,phone,record_date,address,{merged}", *map(",".join, rows)]
    source, unit = Source("list.csv", "\n".join(lines).encode()), chance.choice([None, "lots", "yuan"])
    quick = outcome(source, unit)
    monkeypatch.setattr(Listing, "sift", lambda _, rows: iter(rows))
    assert quick == outcome(source, unit)


@pytest.mark.parametrize(
    "row",
    [
        "A{n:09},示例{n},{n},18{n:09}1,9{n:016}1",
        """'0{n:09},示例{n},"{n:,}.00",无,9.99999E+17""",
        "A{n:09},示例{n},{n},18{half}1,e{half}",
    ],
)
def test_only_one_row_a_page_is_read_by_itself(row, monkeypatch):
    alone, take = [], Listing.take
    monkeypatch.setattr(Listing, "take", lambda *given: alone.append(take(*given)))
    read = read_register(listed(**{f"row{n}": row.format(n=n, half=n // 2) for n in range(1, ROWS + 1)}))
    assert (read.accounts, read.total, len(alone)) == (ROWS, ROWS * (ROWS + 1) // 2, 10)


@pytest.mark.parametrize("name", ["甲", '甲"乙', "甲\\乙", "两行\n姓名", "甲\t\x7f"])
def test_the_digest_is_of_a_json_array_to_a_line(name):
    entries = [Entry("A", name, 1, "181"), Entry("B", "乙", 20)]
    lines = "".join(json.dumps(each[:4], ensure_ascii=False) + "\n" for each in entries)
    assert register_digest(PackedEntries(entries)) == sha256(lines.encode()).hexdigest()


def test_a_text_column_is_as_a_list():
    texts = [f"名{n}" * (n % 3) for n in range(70)]
    column = TextColumn(texts[:5])
    column.extend(texts[5:])
    for place in (31, 69):
        column[place] = texts[place] = "改"
    assert [*column] == [column[place] for place in range(70)] == texts
    for part in (
        slice(start, end, step) for start in range(72) for end in (0, 33, 64, 99) for step in (1, 7)
    ):
        assert column.texts(part) == texts[part]


def test_lines_are_sorted_across_runs_and_buckets():
    lines = [f"{n * 7919 % 10007}\0名\n{n}" for n in range(12_000)]
    parts = [*in_order(len(lines), lines.__getitem__)]
    assert len(parts) > 1
    assert [line.decode() for part in parts for line in part] == sorted(lines)
