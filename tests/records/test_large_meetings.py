"""What only a large meeting meets, on a small one with the limits lowered."""

import io
import os
import signal
import sys
from pathlib import Path

import openpyxl
import pytest
from sqlalchemy import select

from bot.chat.common import long_work
from bot.cli.output import new_files
from bot.documents import litigation, registry, workbook
from bot.documents.archive.verifying import verify
from bot.documents.count_files import zipped
from bot.documents.layout import excel, sheet_xml
from bot.documents.layout.blocks import Column, Sheet, Table
from bot.documents.layout.csv_text import as_csv
from bot.documents.sections import attendance
from bot.readers.source import Source
from bot.store.tables.channels.outbox import outbox
from bot.usecases.common.entries import MandateEntry
from bot.usecases.counting import involved
from bot.usecases.records.exporting import gather_meeting_records
from rules.findings import Refused
from tests.records import held
from tests.records.held import document, sheet_of, tables_of, text_of, unzipped
from tests.support import sample


@pytest.mark.parametrize("addressed", [0, 100])
def test_a_long_table_goes_on_to_further_sheets_and_its_text_stays_text(monkeypatch, addressed):
    monkeypatch.setattr(excel, "MOST_ROWS", 3)
    monkeypatch.setattr(sheet_xml, "_ROWS_AT_ONCE", 2)
    monkeypatch.setattr(sheet_xml, "_ADDRESSED_ROWS", addressed)
    texts = ["=1+1", " a&<b> ", "007", "两\n行", "", "很长的名称" * 3]
    table = Table([Column("文", 10), Column("数", 8, "right")], ([each, 1000] for each in texts))
    content = excel.as_excel([Sheet("明细", ["标题"], table), Sheet("空", [], Table(table.columns, []))])
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames == ["明细", "明细 2", "空"]
    rows = sheet_of(content, "明细") + sheet_of(content, "明细 2")
    assert rows == [{"文": each or None, "数": 1000} for each in texts]
    sheet = book["明细 2"]
    assert (sheet["A1"].font.b, sheet["A3"].fill.fgColor.rgb, sheet.print_title_rows) == (
        True,
        "FFEDEDED",
        "$3:$3",
    )
    assert [(each.data_type, each.number_format) for each in sheet[4]] == [("s", "@"), ("n", "#,##0")]
    assert [sheet.row_dimensions[each].height for each in (4, 5, 6)] == [30, None, 45]


def test_a_cell_is_cut_at_excels_limit_and_is_never_read_as_its_escape():
    content = excel.as_excel([Sheet("a", [], Table([Column("b")], [["𠮷" * 20_000], ["_x000D_"]]))])
    assert sheet_of(content, "a")[0]["b"] == "𠮷" * 16_383
    assert b">_x005F_x000D_<" in unzipped(content)["xl/sharedStrings.xml"]


@pytest.mark.parametrize("cell", ["=1", "+1", "-1", "@a", "\ta", "\ra", "'a", "=a,b"])
def test_a_formula_is_guarded_in_any_column_of_a_csv(cell):
    for row in ([cell, 1], ["a", cell]):
        assert f"'{cell}" in b"".join(as_csv(["x", "y"], [row])).decode()


async def test_lists_too_long_for_word_are_sheets_of_the_workbook(world, monkeypatch):
    meeting = await held.announced(world)
    listed = {
        "Attendees": tables_of(await document(world, meeting, "minutes"))[0],
        "Litigation 2": tables_of(await document(world, meeting, "litigation"))[0],
    }
    for module, most in ((attendance, 4), (workbook, 4), (litigation, 0)):
        monkeypatch.setattr(module, "MOST_LISTED", most)
    book, minutes = await document(world, meeting, "workbook"), await document(world, meeting, "minutes")
    for name, (headings, *rows) in listed.items():
        found = sheet_of(book, name)
        assert [[f"{c:,}" if isinstance(c, int) else c for c in row.values()] for row in found] == rows
        assert list(found[0]) == headings
    assert "the sheet “Attendees”" in text_of(minutes)
    assert tables_of(minutes)[0] == [
        row for row in listed["Attendees"] if "张示例" not in row[0]
    ]  # not in the room
    assert "the sheet “Litigation 2”" in text_of(await document(world, meeting, "litigation"))


async def test_many_mandates_come_in_several_files(world, monkeypatch):
    monkeypatch.setattr(registry, "_MANDATES_A_FILE", 2)
    meeting = await world.voting()
    terms = {
        "lodged": world.clock(),
        "valid_until": sample.CLOSES.date(),
        "discretion": True,
        "instructions": {},
    }
    for account in "BCD":
        await held.write(world, meeting, MandateEntry, account=account, agent=f"代理{account}", **terms)
    volumes = map(text_of, unzipped(await document(world, meeting, "mandates")).values())
    assert [[each for each in "BCD" if f"代理{each}" in text] for text in volumes] == [["B", "C"], ["D"]]


async def test_only_holders_who_took_part_are_kept_and_with_all_their_accounts(world):
    meeting = await world.voting()
    await held.ballot(world, meeting, "A2", {"1": "for"})
    await held.conclude(world, meeting)
    async with world.operator() as ctx:
        records = await gather_meeting_records(ctx, meeting)
    assert [each.accounts for each in records.holders.holders.values()] == [["A1", "A2"]]
    found = verify(Source("a.zip", await held.archived(world, meeting)))
    assert (found.faults, found.count.result.outstanding, found.count.result.attending_votes) == (
        [],
        10_000,
        5000,
    )


def test_scans_have_room_of_their_own_in_an_archive():
    files = unzipped((Path(__file__).parent / "archive-format-1.zip").read_bytes())
    assert verify(Source("a.zip", zipped(files | {"scans/a": bytes(2**21)})), most_megabytes=1).manifest
    with pytest.raises(Refused, match="too-large"):
        verify(Source("a.zip", zipped(files | {"scans/a": bytes(2**22)})), most_megabytes=1)


async def test_a_large_meetings_file_is_made_in_another_process_with_a_note(world, monkeypatch):
    meeting = await held.announced(world)
    trustee, expected = (
        await world.staff(meeting, language="zh_Hans"),
        await document(world, meeting, "workbook"),
    )
    monkeypatch.setattr(involved, "_MANY_ENTRIES", 0)
    monkeypatch.setattr(registry, "as_excel", None)  # in this process
    await trustee.press(f"doc-get:{meeting}:workbook:en")
    assert sheet_of(trustee.attachment.content, "Ballots") == sheet_of(expected, "Ballots")
    async with world.operator() as ctx:
        first, *_, last = filter(None, await ctx.tx.scalars(select(outbox.c.screen).order_by(outbox.c.id)))
    assert "无需重复点击" in first
    assert "处理完毕" in last


async def test_a_worker_that_dies_is_reported_with_the_command_to_use(world, monkeypatch):
    trustee = await world.staff(meeting := await held.announced(world))
    monkeypatch.setattr(involved, "_MANY_ENTRIES", 0)
    monkeypatch.setattr(sys, "executable", "false")
    reply = await trustee.press(f"archive-write:{meeting}")
    assert "could not be finished" in reply
    assert f"bondvote archive {meeting} --out" in reply


@pytest.mark.parametrize(
    ("tap", "command"), [("export:1", "export 1"), ("doc-get:1:minutes:en", "--only minutes")]
)
async def test_a_file_too_large_for_chat_names_the_command(world, monkeypatch, tap, command):
    trustee = await world.staff(await held.announced(world))
    monkeypatch.setattr(long_work, "LARGEST_FILE", 1000)
    reply = await trustee.press(tap)
    assert "too large to send in chat" in reply
    assert command in reply


def _killed():
    os.kill(os.getpid(), signal.SIGTERM)


def _disk_fills():
    raise OSError(28, "No space left on device")


def _name_is_taken():
    Path("b").write_text("signed")


@pytest.mark.parametrize(
    ("trouble", "error", "left"),
    [(_killed, KeyboardInterrupt, []), (_disk_fills, Refused, []), (_name_is_taken, Refused, ["signed"])],
)
def test_a_run_that_does_not_finish_leaves_none_of_its_files(tmp_path, trouble, error, left):
    def write():
        with new_files() as create:
            create(Path("a")).write(b"whole")
            create(Path("b")).write(b"half")
            assert not Path("a").exists()
            trouble()

    with pytest.raises(error):
        write()
    assert [each.read_text() for each in tmp_path.iterdir()] == left
