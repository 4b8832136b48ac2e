import io
import zipfile
from datetime import date

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.readers.hints import Hints
from bot.readers.registers.registers import Expected, read_register
from bot.readers.source import Source
from rules.register import Entry, Register
from tests.readers.files import complaints, file
from tests.readers.forms import EVERY, MERGING, as_csv, as_dbf, as_xls, as_xlsx

HEAD = ["account", "name", "holding"]
ROWS = [HEAD, ["A1", "甲", 60], ["A2", "乙", 40]]
HOLDERS = st.lists(
    st.tuples(
        st.from_regex(r"[ABE][0-9]{9}|[1-9][0-9]{9}", fullmatch=True),
        st.text('测试䶮𠮷·*ST<&>,"（', min_size=1, max_size=8),
        st.integers(0, 10**9),
        st.sampled_from(["", "189900000001", "189900000002"]),
    ),
    min_size=1,
    max_size=6,
    unique_by=lambda row: row[0],
)


@settings(deadline=None, max_examples=150)
@given(
    holders=HOLDERS,
    save=st.sampled_from(EVERY),
    headings=st.sampled_from(
        [("ZQZHHM", "CYRMC", "CYSL", "YMTZHHM"), ("证券账户", "姓名", "持有数量", "一码通")]
    ),
    unit=st.sampled_from([("bonds", 1), ("yuan", 100)]),
    number=st.sampled_from([int, float, str, "{:,}.00".format]),
    order=st.permutations(range(4)),
)
def test_a_register_reads_the_same_in_every_format(holders, save, headings, unit, number, order):
    def cell(code):
        return number(int(code)) if code.isdigit() else code

    rows = [headings, *((cell(a), name, number(held * unit[1]), cell(one)) for a, name, held, one in holders)]
    read = read_register(save([[row[place] for place in order] for row in rows]), unit[0])
    assert read.entries == [Entry(*each) for each in holders]
    assert read.holders == len({each[3] or each[0] for each in holders})


@settings(deadline=None)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["A1", "a1", "0990000001", "12", "B2", "合计", ""]),
            st.sampled_from(["甲", "", "'=乙", '="丙"', "合计"]),
            st.sampled_from(["100", "0", "0200", "150", ""]),
            st.sampled_from(["", "0", "189900000001", "189900000000", "x1"]),
            st.sampled_from(["", "000", "999999198001010000", "99999919800101001x", "91999999MA0000001X"]),
            st.sampled_from(["", "0", "010-1", "13800000001", "-"]),
        ),
        max_size=6,
    )
)
def test_the_quick_way_through_plain_rows_changes_nothing(rows):
    def outcome():
        try:
            read = read_register(source, "yuan")
        except Exception as refused:
            return refused.findings
        return read

    source = as_csv([[*HEAD, "holder", "id_number", "phone"], ["Z1", "丁", "100", "", "", ""], *rows])
    quick = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bot.readers.registers.listing.Listing.sift", lambda _, rows: iter(rows))
        assert outcome() == quick


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
def test_number_cells_are_read_by_their_digits(save):
    rows = [
        ["账号", "姓名", "持有面值（万元）", "证件号码"],
        [990000001, "甲", 0.1 + 0.2, 999999198001010011.0],
    ]
    read = read_register(save([*rows, ["B", "乙", 1.15, ""]]))
    assert read.entries == [Entry("990000001", "甲", 30), Entry("B", "乙", 115)]
    assert Register(read.entries).find("0990000001").name == "甲"
    assert [each.kind for each in read.warnings] == ["ids-lost"]
    assert "rounded" in complaints(read_register, save([HEAD, [9900000000000001.0, "甲", 1]]))[0]
    assert "not a whole number" in complaints(read_register, save([HEAD, ["A", "甲", 1.234]]))[0]


@pytest.mark.parametrize("save", MERGING)
def test_a_merged_cell_names_each_row_but_never_doubles_a_holding(save):
    rows = [[*HEAD, "holder"], ["A0", "丙", 1, ""], ["A1", "甲", 60, "1899"], ["A2", "乙", 40, ""]]
    assert read_register(save(rows, [(2, 3, 3, 3)])).holders == 2
    assert (
        "row 4, column “holding”: the cell is merged"
        in complaints(read_register, save(rows, [(2, 2, 3, 2)]))[0]
    )


def test_a_cover_sheet_is_passed_over_but_its_day_and_unit_count():
    source = as_xlsx(ROWS, 封面=[["权益登记日：", date(2026, 10, 7)], ["单位：手"]])
    assert read_register(source).total == 1000
    (line,) = complaints(read_register, source, expected=Expected(record_date=date(2026, 10, 8)))
    assert line.startswith("f.xlsx [封面], row 1: this is the register of “2026-10-07”")


def test_only_the_user_chooses_between_sheets_or_takes_a_hidden_one():
    source = as_xlsx(ROWS, hidden=["Old"], Old=ROWS[:2])
    assert "Old (hidden), Data. Name one with --sheet" in complaints(read_register, source)[0]
    assert [read_register(source, hints=Hints(sheets=[name])).total for name in ("old", "Data")] == [60, 100]
    assert (
        "only in a hidden sheet" in complaints(read_register, as_xlsx([["x"]], hidden=["Old"], Old=ROWS))[0]
    )


@pytest.mark.parametrize(
    ("encoding", "code_page"), [("gb18030", 0x4D), ("gbk", 0x03), ("utf-8", 0), ("cp950", 0x78)]
)
def test_a_dbf_is_read_in_its_code_page_without_its_deleted_records(encoding, code_page):
    read = read_register(as_dbf([*ROWS, ["A2", "陳示例", 7]], encoding, code_page, deleted=[1]))
    assert read.entries == [Entry("A1", "甲", 60), Entry("A2", "陳示例", 7)]
    assert read.readings[0].skipped == {"headings": 1, "deleted": 1}


@pytest.mark.parametrize("save", [*MERGING, as_dbf])
def test_a_file_cut_short_is_refused(save):
    content = save(ROWS).content
    cut = content[: 700 if save is as_xls else -50]
    assert "damaged or cut short" in complaints(read_register, Source("f", cut))[0]


def test_a_web_pages_words_and_tables_are_one_sheet():
    table = "<table><tr><th>证券账户<th>姓名<th>持有<br>数量<tr><td>{}<td>甲<td x:num='1.5'>2</table>"
    page = f"<h1>名册</h1><p>单位：手</p>{table.format('A')}<p>示例公司</p>{table.format('B')}"
    assert read_register(file(page)).total == 30


def test_every_row_is_accounted_for():
    text = "名册\n\n账号,姓名,数量,备注\nA,甲,60\n第1页\n账号,姓名,数量,备注\nB,乙,40\nB,乙,40\n合计,,100"
    (reading,) = read_register(file(text)).readings
    assert (reading.rows, reading.kept, reading.unused) == (9, 2, ["备注"])
    assert reading.skipped == {"title": 1, "empty": 1, "headings": 2, "note": 1, "repeat": 1, "total": 1}


def test_text_is_the_same_wherever_its_pieces_end(monkeypatch):
    source = file('account,name,holding\r\nA1,"甲\r\n乙" ,60\r\r\nA2,𠮷,40\r\n', "gb18030")
    monkeypatch.setattr("bot.readers.formats.text.MEGABYTE", 1)
    read = read_register(source)
    assert (read.entries, read.readings[0].rows) == ([Entry("A1", "甲\n乙", 60), Entry("A2", "𠮷", 40)], 3)


def test_a_sparse_sheet_and_a_zip_bomb_are_refused_unopened(monkeypatch):
    monkeypatch.delattr("bot.readers.formats.workbooks.CalamineWorkbook")
    sparse, bomb = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(sparse) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEAD)
        sheet.write("BZ1048576", "x")
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("xl/workbook.xml", bytes(30 * 2**20))
    assert "as far as BZ1048576" in complaints(read_register, Source("f", sparse.getvalue()))[0]
    assert "would unpack" in complaints(read_register, Source("f", bomb.getvalue()))[0]


def test_too_many_rows_or_bytes_are_refused_unread(tmp_path):
    assert "more than 3,000,000 rows" in complaints(read_register, file("A\n" * 3_000_001))[0]
    with (tmp_path / "f").open("wb") as huge:
        huge.truncate(2**31)
    assert "limit of 1,500 MB" in complaints(Source.from_path, tmp_path / "f")[0]


def test_other_formats_are_named():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as package:
        package.writestr("t1.dbf", as_dbf(ROWS).content)
    assert "Unpack it" in complaints(read_register, Source("f", archive.getvalue()))[0]
    assert "PDF format" in complaints(read_register, Source("f", b"%PDF-1.7"))[0]


def test_a_formulas_error_is_not_taken_for_an_empty_cell():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", [*HEAD, "holder"])
        sheet.write_row("A2", ROWS[1])
        sheet.write_formula("D2", "=Z1", None, "#REF!")
    assert "“#REF!” is a spreadsheet's error" in complaints(read_register, Source("f", content.getvalue()))[0]


def test_a_holding_with_an_exponent_is_read_only_if_it_has_every_digit():
    assert read_register(as_csv([HEAD, ["A", "甲", "1.60001E+05"]])).total == 160_001
    assert "rounded" in complaints(read_register, as_csv([HEAD, ["A", "甲", "1.6E+05"]]))[0]


def test_a_summarys_label_may_stand_in_any_column():
    text = "序号,姓名,账号,数量\n1,甲,A,60\n2,合计,,{}\n1,总户数：,,"
    assert read_register(file(text.format(60))).total == 60
    assert "total of 70" in complaints(read_register, file(text.format(70)))[0]


@pytest.mark.parametrize("stated", [b"A1:C1048576", b"A1:C20"])
def test_a_sparse_sheet_is_refused_whatever_extent_it_states(stated):
    saved, changed = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        book.add_worksheet().write("C1048576", 1)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'ref="C1048576"', b'ref="%b"' % stated))
    assert "as far as C1048576" in complaints(read_register, Source("f", changed.getvalue()))[0]
