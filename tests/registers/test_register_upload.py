import threading

import pytest
from sqlalchemy import select

from bot import progress
from bot.chat.registers.upload import LoadingNote
from bot.chat.screen import Screen
from bot.readers.registers.registers import read_register
from bot.store.tables.channels.outbox import outbox
from bot.store.tables.common.forms import forms
from tests.readers.forms import as_xlsx
from tests.support import sample

ROWS = [
    ["账号", "姓名", "期末余额", "统一编号"],
    ["A1", "甲", 5000, "1899"],
    ["A2", "甲", 1000, "1899"],
    ["D1", "示例证券客户信用交易担保证券账户", 4000, ""],
]


@pytest.fixture
async def clerk(world):
    meeting = await world.published()
    clerk = await world.staff(meeting, "organizer")
    clerk.meeting, world.clock.now = meeting, sample.AFTER_RECORD_DATE
    await clerk.press(f"register:{meeting}")
    return clerk


async def test_questions_about_a_file_are_answered_without_sending_it_again(world, clerk):
    assert "“Holding”?" in await clerk.upload("book.xlsx", as_xlsx(ROWS, Old=ROWS[:2]).content)
    assert clerk.labels == ["期末余额", "统一编号", "Send another"]
    assert "which sheet" in await clerk.tap("期末余额")
    assert "3 accounts, 3 holders" in await clerk.tap("Data")
    preview = await clerk.tap("Name a column", "Holder number", "统一编号")
    assert "3 accounts, 2 holders, 10,000 bonds" in preview
    assert "Accounts: 1 new, 4 gone, 1 with another holding" in preview
    assert "look like margin" in preview

    await clerk.tap("Add margin or pledge details")
    assert "gives the pool 4,000" in await clerk.upload("t5.csv", b"pool,account,name,holding\nD1,E1,x,4001")
    preview = await clerk.upload("t5.csv", b"pool,account,name,holding\nD1,E1,x,4000")
    assert "x (E1): 4,000 bonds, 40.0000%" in preview
    assert "look like margin" not in preview
    assert "now in use" in await clerk.tap("Use this register")
    assert "4,000" in await (await world.holder(clerk.meeting, "E1")).say("/eligibility")
    async with world.operator() as ctx:
        assert "KeptFile" not in await ctx.tx.scalars(select(forms.c.kind))


async def test_nobody_else_can_go_on_with_a_clerks_file(world, clerk):
    await clerk.upload("book.xlsx", as_xlsx(ROWS).content)
    await clerk.tap("期末余额")
    for other in (await world.staff(clerk.meeting, "lawyer"), await world.holder(clerk.meeting, "B")):
        for label in ("期末余额", "Name a column", "Add margin", "Send another", "Use this register"):
            await other.press(clerk.button(label).action)
            assert [block.style for block in other.last[0].blocks] == ["warning"]
    assert "now in use" in await clerk.tap("Use this register")


async def test_a_long_load_reports_in_one_message(world, clerk, monkeypatch):
    told, report = threading.Event(), LoadingNote.report

    def slowly(*arguments, **options):
        progress.report("preview.progress.reading", rows=50_000)
        told.wait(5)
        return read_register(*arguments, **options)

    async def reporting(note, step, count):
        await report(note, step, count)
        if count:
            told.set()

    monkeypatch.setattr("bot.usecases.registers.progress._SECONDS_BETWEEN_REPORTS", 0.01)
    monkeypatch.setattr("bot.usecases.registers.loading.read_register", slowly)
    monkeypatch.setattr(LoadingNote, "report", reporting)
    assert "6 accounts" in await clerk.upload("register.csv", sample.REGISTER)
    async with world.operator() as ctx:
        queued = await ctx.tx.scalars(
            select(outbox.c.screen).where(outbox.c.screen != "").order_by(outbox.c.id)
        )
    first, *later = screens = [Screen.model_validate_json(each) for each in queued]
    assert [each.blocks[0].text for each in screens[-2:]] == [
        "Reading: 50,000 rows so far…",
        "Reading has finished.",
    ]
    assert not first.replaces
    assert all(each.replaces and each.slot == first.slot for each in later)
