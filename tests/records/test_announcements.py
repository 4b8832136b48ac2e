"""What published notices, announcements and opinions have, and ours must too."""

import re

import pytest

from bot.i18n import CHINESE, Translator
from bot.store.tables.people import invitations
from bot.usecases.common.entries import DetailsEntry
from rules.findings import Refused
from tests.records import held
from tests.records.held import document, tables_of, text_of, unzipped
from tests.records.test_word_documents import change, lacking
from tests.support import sample
from tests.support.clock import beijing
from tests.support.companies import BOARD

BLANK = "【＿＿＿＿】"
FACTS = {
    "stock_code": "990100",
    "stock_name": "示例环保",
    "contact_email": "vote@example.com",
    "contact_fax": "010-00000001",
    "contact_address": "示例市示例路1号证券部（邮编 000000）",
    "law_firm": "示例律师事务所",
}
TABLE = "调整如下：\n项目\t调整前（万元）\t调整后（万元）\n"
TABLE += "一期项目\t30,000.00\t18,500.00\n二期项目\t\t11,500.00\n请审议。"
OWN_RULES = """
extends = "bond-standard"
title = "示例转债持有人会议规则"
registration_by = { count = -1, unit = "trading-days", article = "16" }
blanks = { left_out = ["void"] }
matters.general.thresholds = [{ share = "1/2", of = "attending", inclusive = true, article = "36" }]
"""


async def chinese(world, meeting_id, kind):
    return text_of(await document(world, meeting_id, kind, CHINESE))


async def why_not(world, meeting_id, kind):
    with pytest.raises(Refused) as refused:
        await document(world, meeting_id, kind)
    return Translator("en").explain(refused.value.findings[0])


async def serve_at(world, address):
    async with world.operator() as ctx:
        await invitations.set_entrance(ctx.tx, "web", f"{address}#")


async def inquorate(world, **changes):
    """1,200 of 10,000 votes attend, and 5.1.1 wants half."""
    meeting_id = await world.voting(**changes)
    await held.ballot(world, meeting_id, "C", {"all": "for"})
    return meeting_id


async def test_a_notice_has_codes_notes_basis_registration_and_addresses(world):
    await serve_at(world, "https://vote.example.com/")
    content = await document(world, await world.draft(**FACTS), "notice", CHINESE)
    assert not lacking(
        text_of(content),
        f"证券代码：990100\t证券简称：示例环保\t公告编号：{BLANK}\n债券代码：990001\t债券简称：示例转债",
        "特别提示：\n1. 最低出席要求：出席者所持表决权达到全体表决权的二分之一以上（第 5.1.1 条）",
        "2. 通过条件：同意票超过出席会议的表决权的二分之一（第 5.3.2 条）。（适用于议案 1、2）",
        "对全体债券持有人具有约束力",
        "《可转换公司债券管理办法》、本期债券募集说明书及《伟明环保可转债持有人会议规则》",
        "至 2026年10月9日 14:00（北京时间）会议开始前",
        "电子邮件、传真、邮寄、专人递交",
        "电子邮箱：vote@example.com\n传真：010-00000001\n邮寄地址：示例市示例路1号证券部",
        "网络投票网址：https://vote.example.com/m/1",
        "附件 3\n2026年第一次债券持有人会议参会登记表",
    )
    assert [name for name in unzipped(content) if name.endswith(".png")]


async def test_an_address_that_only_the_server_can_open_is_not_printed(world):
    await serve_at(world, "http://127.0.0.1:8080/")
    content = await document(world, await world.draft(), "notice", CHINESE)
    assert not lacking(text_of(content), f"网络投票网址：{BLANK}", f"邮寄地址：{BLANK}")
    assert not [name for name in unzipped(content) if name.endswith(".png")]


@pytest.mark.parametrize(
    ("rulebook", "changes", "words"),
    [
        ("weiming-bond", {}, "示例证券股份有限公司作为受托管理人召集本次会议，保证"),
        ("weiming-bond", {"convener": "示例环保股份有限公司董事会"}, "本公司董事会及全体董事保证"),
        ("weiming-bond", {"convener": "示例基金", "convened_by": "holders"}, "召集人示例基金保证"),
        ("zhongke-bond", {"convener": "示例环保股份有限公司"}, "本公司董事会及全体董事保证"),
        ("zhongke-bond", {}, "召集人示例证券股份有限公司保证"),
    ],
)
async def test_the_warranty_is_the_conveners_own(world, rulebook, changes, words):
    assert words in await chinese(world, await world.draft(rulebook, **changes), "notice")


async def test_a_pasted_table_stays_a_table_in_every_document_with_the_text(world):
    meeting_id = await held.announced(
        world, proposals=[{"id": "1", "title": "调整", "text": TABLE}, held.PROPOSALS[1]]
    )
    rows = [["项目", "调整前（万元）", "调整后（万元）"], ["一期项目", "30,000.00", "18,500.00"]]
    rows.append(["二期项目", "", "11,500.00"])
    for kind in ("notice", "announcement", "minutes", "legal-opinion"):
        assert rows in tables_of(await document(world, meeting_id, kind, CHINESE))


async def test_gaps_in_the_voting_hours_are_shown(world):
    lunch = {"since": beijing("2026-10-09T10:30"), "until": beijing("2026-10-09T11:00"), "remote_only": True}
    meeting_id = await world.draft(voting_closes=beijing("2026-10-09T12:00"), suspensions=[lunch])
    assert not lacking(
        re.sub("2026年10月9日 |（北京时间）", "", await chinese(world, meeting_id, "notice")),
        "非现场表决时间：09:15至 10:30；11:00至 12:00",
        "10:30至 11:00期间不接受非现场表决。",
        "12:00至 14:00期间不接受表决。",
    )


async def test_bonds_are_counted_in_one_unit_and_a_rejection_is_named(world):
    meeting_id = await held.announced(world)
    for kind in ("announcement", "minutes", "legal-opinion"):
        assert not re.findall(r"\d 票|\d/\d", await chinese(world, meeting_id, kind))
    assert "本次会议有否决议案：议案 2" in await chinese(world, meeting_id, "announcement")


async def test_the_reminder_repeats_the_notice_with_its_changes_and_ends_with_voting(world):
    meeting_id = await world.published(proposals=held.PROPOSALS, **FACTS)
    world.clock.now = beijing("2026-09-28T10:00")
    await change(world, meeting_id, form="onsite")
    text = await chinese(world, meeting_id, "reminder")
    assert not lacking(
        text,
        "的提示性公告",
        "已于2026年9月16日发布",
        "改为 现场",
        "特别提示",
        "特此公告。\n示例证券股份有限公司\n2026年9月28日",
    )
    assert "改投二期项目" not in text
    world.clock.now = beijing("2026-10-10T10:00")
    assert "Voting has closed" in await why_not(world, meeting_id, "reminder")


async def test_a_missed_quorum_is_announced_with_its_figures_and_no_votes(world):
    meeting_id = await inquorate(world)
    assert "has not ended" in await why_not(world, meeting_id, "no-quorum")
    await change(world, meeting_id, inquorate_before=1)
    await held.conclude(world, meeting_id)
    content = await document(world, meeting_id, "no-quorum", CHINESE)
    assert not lacking(
        text_of(content),
        "本次会议未形成有效决议",
        "即 10,000 张中的 5,000 张。实际出席 1,200 张，未达到",
        "连续第二次",
        "达到出席会议的表决权的三分之一以上（第 5.3.2 条）即可通过",
    )
    assert tables_of(content) == []
    assert "本次会议无否决议案。\n议案 1、2 未形成决议。" in await chinese(world, meeting_id, "announcement")
    trustee = await world.staff(meeting_id, language="zh")
    await trustee.press(f"doc-list:{meeting_id}")
    assert "未达出席要求公告" in trustee.labels
    assert "提示性公告" not in trustee.labels


async def test_a_meeting_with_its_quorum_has_no_such_announcement_and_archives_no_draft(world):
    meeting_id = await held.announced(world)
    assert "Use the resolution announcement" in await why_not(world, meeting_id, "no-quorum")
    lawyer = await world.staff(meeting_id, "lawyer", "zh")
    await lawyer.press(f"doc-list:{meeting_id}")
    assert "未达出席要求公告" not in lawyer.labels
    assert "自行填写各项结论" in await lawyer.tap("法律意见书草稿")
    assert not [name for name in unzipped(await held.archived(world, meeting_id)) if "opinion" in name]


@pytest.mark.parametrize("drafted", [None, "示例律师事务所"])
async def test_a_law_firm_named_after_the_notice_is_the_one_in_the_documents(world, drafted):
    meeting_id = await world.published(law_firm=drafted)
    trustee = await world.staff(meeting_id, language="zh")
    for firm in ("写错的律师事务所", "样本律师事务所"):
        await trustee.press(f"room-officers:{meeting_id}")
        assert "律师事务所全称" in await trustee.tap("律师事务所")
        await trustee.say(firm)
    await world.open_voting(meeting_id)
    await held.ballot(world, meeting_id, "A1", {"1": "for"})
    await held.conclude(world, meeting_id)
    for kind in ("announcement", "minutes", "legal-opinion"):
        assert set(re.findall("(..|写错的)律师事务所", await chinese(world, meeting_id, kind))) == {"样本"}


async def test_the_opinion_has_the_facts_and_no_conclusion(world):
    text = await chinese(world, await held.announced(world, **FACTS), "legal-opinion")
    assert not lacking(
        text,
        "示例律师事务所（以下简称“本所”）接受委托，指派吴律师",
        "会议通知于2026年9月16日发布，距会议召开日 23 日",
        "2026年9月17日。（第 4.3.1 条）",  # ten trading days before
        "没有表决权的债券共 500 张，占总数的 5.0000%，涉及：关联方（1 名持有人）",
        "实际同意 7,500 张",
        "尚待发行人书面同意",
    )
    assert re.findall("本所律师认为：(.*)", text) == [BLANK] * 7
    assert not re.findall("起生效|尚未生效|示例控股|张示例", text)


async def test_a_board_has_no_public_papers(world):
    meeting_id = await world.published(**BOARD)
    for kind in ("reminder", "no-quorum", "legal-opinion"):
        assert "no public notice" in await why_not(world, meeting_id, kind)


async def test_a_cut_off_and_void_votes_out_of_the_base_are_stated(world):
    trustee = await world.staff(await world.draft(), language="zh")
    await trustee.upload("own.toml", OWN_RULES.encode())
    await trustee.tap("保存")
    record_date = sample.RECORD_DATES["zhongke-bond"]
    await trustee.upload("meeting.toml", sample.meeting_file("own.toml", record_date=record_date))
    await trustee.press("schedule:2")
    assert "请于2026年10月8日前（含当日）" in "".join(
        block.text for each in trustee.screens for block in each.blocks
    )
    await trustee.tap("发布会议通知")
    assert not lacking(await chinese(world, 2, "notice"), "办理参会登记。（第 16 条）", "废票不计入基数")
    await world.open_voting(2)
    for account, choice in (("B", "for"), ("C", "against"), ("A1", "spoiled")):
        await held.ballot(world, 2, account, {"1": choice})
    assert not lacking(
        await chinese(world, 2, "announcement"),
        "同意 | 1 | 2,500 | 67.5676% | 25.0000%",  # of 3,700
        "废票 | 1 | 5,000 | — | 50.0000%",
        "废票共 5,000 张，不计入计票基数；计票基数为 3,700 张",
    )


async def test_a_meeting_without_the_optional_facts_is_stored_without_their_keys(world):
    [entry] = await world.entries(await world.published(), DetailsEntry)
    stored = entry.model_dump_json(exclude_none=True)
    assert [key for key in (*FACTS, "voting_url") if key in stored] == []


async def test_in_chat_each_cell_of_a_pasted_table_has_its_heading(world):
    meeting_id = await world.published(proposals=[{"id": "1", "title": "调整", "text": TABLE}])
    holder = await world.holder(meeting_id, "B", language="zh")
    shown = await holder.press(f"notice:{meeting_id}")
    assert "项目：二期项目；调整前（万元）：—；调整后（万元）：11,500.00" in shown
