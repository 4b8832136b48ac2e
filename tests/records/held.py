"""Meetings written straight into the ledger, and readers for the files that come out of them."""

import io
import zipfile
from datetime import date, timedelta

import docx
import openpyxl

from bot.documents.archive.writing import read_contents, write_archive
from bot.documents.registry import file_of
from bot.i18n import Translator
from bot.store.tables.common import meetings
from bot.usecases.common.entries import (
    BallotEntry,
    CheckInEntry,
    CorrectionEntry,
    MandateEntry,
    MinuteEntry,
    Paper,
)
from bot.usecases.common.ledger import record, signature
from bot.usecases.common.phase import room_still_sits
from bot.usecases.interruptions.voting_hours import end_vote
from bot.usecases.records.exporting import gather_meeting_records, meeting_to_archive
from bot.usecases.results.announcing import announce
from tests.support import sample
from tests.support.copying import once

PROXY_ID = "999999196001010033"
ADDRESS = "示例市样本街2号"
PROPOSALS = [
    {
        "id": "1",
        "title": {"zh": "关于变更募集资金用途的议案", "en": "Change the use of proceeds"},
        "text": {
            "zh": "将未使用的募集资金改投二期项目。",
            "en": "Move the unused proceeds to the second phase.",
        },
        "needs": ["issuer-consent", "approval"],
    },
    {"id": "2", "title": {"zh": "关于授权提起诉讼的议案", "en": "Authorise litigation"}, "litigation": True},
]
AFFILIATE = [{"account": "E", "reason": "affiliate"}]


async def write(world, meeting_id, kind, **fields):
    async with world.operator() as ctx:
        return await record(ctx, await meetings.find(ctx.tx, meeting_id), kind(**fields, **signature(ctx)))


async def ballot(world, meeting_id, account, answers, code="AAAAA-00000", **fields):
    world.clock.now += timedelta(minutes=1)
    fields = {"time": world.clock(), "channel": "web", "votes": 0, "ignored": {}} | fields
    return await write(world, meeting_id, BallotEntry, account=account, answers=answers, code=code, **fields)


async def conclude(world, meeting_id, closing=sample.REGISTER):
    world.clock.now = max(world.clock(), sample.CLOSES) + timedelta(hours=3)
    async with world.operator() as ctx:
        meeting = await meetings.find(ctx.tx, meeting_id)
        if room_still_sits(meeting, ctx.now):
            await end_vote(ctx, meeting_id)
    world.clock.advance(seconds=1)
    if meeting.rulebook.closing_register:
        await world.load(meeting_id, "closing", closing)
    async with world.operator() as ctx:
        await announce(ctx, meeting_id)


@once
async def hybrid(world, rulebook="weiming-bond", **changes):
    """Of 9,500 votes, all attend. On 1: for 7,500, against 1,200. On 2: for 2,500, against 5,000.

    C spoils proposal 2, D attends and casts nothing, and E, an affiliate, comes and votes in vain.
    """
    meeting_id = await world.published(rulebook, **{"proposals": PROPOSALS, "excluded": AFFILIATE} | changes)

    async def add(kind, **fields):
        return await write(world, meeting_id, kind, **fields)

    terms = {"valid_until": date(2026, 10, 9), "discretion": True, "instructions": {"1": "for"}}
    await add(MandateEntry, account="B", agent="赵代理", lodged=world.clock(), **terms)
    await world.open_voting(meeting_id)
    await ballot(world, meeting_id, "A1", {"1": "for", "2": "against"}, "A1111-00000")
    await ballot(world, meeting_id, "A2", {"1": "against"}, "A2222-00000")
    world.clock.now = sample.STARTS
    await add(
        CheckInEntry, account="B", attendee="赵代理", as_proxy=True, id_number=PROXY_ID, address=ADDRESS
    )
    await add(CheckInEntry, account="D", attendee="钱经理")
    await add(CheckInEntry, account="E", attendee="孙董秘")
    for office, name in (("chair", "前任主席"), ("chair", "周主席"), ("lawyer", "吴律师")):
        await add(MinuteEntry, topic="officer", office=office, name=name)
    asked = await add(MinuteEntry, topic="question", name="钱经理", text=f"代理人{PROXY_ID}的资格是否核验？")
    await add(MinuteEntry, topic="answer", name="孙董秘", text="已经核验。", answers=asked)
    paper = Paper(entered_by=1, entered_by_name="郑录入", entered_at=world.clock(), reference="P-01")
    room = {"channel": "onsite", "paper": paper}
    await ballot(world, meeting_id, "B", {"all": "for"}, "BBBBB-00000", agent="赵代理", **room)
    slip = await ballot(world, meeting_id, "C", {"1": "for"}, "CCCCC-00000", **room)
    await add(CorrectionEntry, account="C", strikes=slip, reason="录入串行")
    await ballot(world, meeting_id, "C", {"1": "against", "2": "spoiled"}, "CCCCC-11111", **room)
    await ballot(world, meeting_id, "E", {"1": "for"}, "EEEEE-00000")
    return meeting_id


@once
async def announced(world, rulebook="weiming-bond", **changes):
    meeting_id = await hybrid(world, rulebook, **changes)
    await conclude(world, meeting_id)
    return meeting_id


async def document(world, meeting_id, kind, language="en"):
    async with world.operator() as ctx:
        return file_of(Translator(language), await gather_meeting_records(ctx, meeting_id), kind).content


async def archived(world, meeting_id):
    async with world.operator() as ctx:
        checkpoint, packed = (await meeting_to_archive(ctx, meeting_id))[1], io.BytesIO()
        write_archive(await read_contents(ctx.tx, checkpoint, ctx.now), packed)
    return packed.getvalue()


def tables_of(content):
    tables = docx.Document(io.BytesIO(content)).tables
    return [[[cell.text for cell in row.cells] for row in table.rows] for table in tables]


def text_of(content):
    file = docx.Document(io.BytesIO(content))
    paragraphs = [each.text for each in (*file.sections[0].header.paragraphs, *file.paragraphs)]
    return "\n".join([*paragraphs, *(" | ".join(row) for table in tables_of(content) for row in table)])


def sheet_of(content, name):
    """The rows under the headings, each by heading."""
    sheet = openpyxl.load_workbook(io.BytesIO(content))[name]
    headings, *rows = ([cell.value for cell in row] for row in sheet[sheet.auto_filter.ref])
    return [dict(zip(headings, row, strict=True)) for row in rows]


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}
