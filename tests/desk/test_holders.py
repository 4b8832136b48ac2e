"""The sample register: 张 5,000 in two accounts, 李 2,500, funds C 1,200 and D 800, and E 500."""

import asyncio
import io
import re
from html import unescape

import openpyxl
import pytest

from bot.store.tables.channels.outbox import outbox
from bot.store.tables.common.audit import audit
from bot.store.tables.registers import ranking
from bot.usecases.broadcasts import letters
from bot.usecases.broadcasts.reach import REACHED, each_holder, reached_keys
from bot.usecases.common.entries import DetailsEntry
from bot.usecases.registers.holder_table import HolderFilter, look_at_holders
from tests.desk.visiting import submit, view, vote
from tests.support import sample
from tests.support.messaging import until
from tests.web.entering import texting_site

KEYS = {name: f"#18000000000{number}" for number, name in enumerate("ABCDE", 1)}


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(ranking, "_HOLDERS_A_PART", 2)
    monkeypatch.setattr(ranking, "_ROWS_AT_ONCE", 1)
    ranking._kept.clear()


def listed(page):
    names = {key: name for name, key in KEYS.items()}
    return "".join(names[key] for key in re.findall(r'name="holder" value="([^"]+)"', page.html))


def carried(review):
    return {
        name: unescape(value)
        for name, value in re.findall(r'hidden" name="(\w+)" value="([^"]*)"', review.html)
    }


async def test_search_filters_and_order(site):
    register = sample.REGISTER.replace(b"13800000002", b"+86 139-1234-5678").replace(
        b"Y,\n", b"Y,021-55550000\n"
    )
    meeting = await site.world.voting(register=register)
    await vote(site.world, meeting, "D")
    await site.world.holder(meeting, "B")
    await site.invitation(meeting, "E")
    lawyer = await site.staff(meeting, "lawyer")
    for query, expected in [
        ({}, "ABCDE"),
        ({"order": "up"}, "EDCBA"),
        ({"q": "稳健"}, "CD"),
        ({"q": "ａ２"}, "A"),
        ({"q": "12345678"}, "B"),
        ({"q": "139 1234"}, "B"),
        ({"q": "5555"}, "E"),
        ({"q": "180000000004"}, "D"),
        ({"q": "%"}, ""),
        ({"least": "1,200", "most": "2500"}, "BC"),
        ({"least": "4500"}, "A"),  # the two accounts together
        ({"voted": "yes"}, "D"),
        ({"voted": "no", "linked": "yes"}, "B"),
        ({"reached": "no"}, "AC"),
        ({"sort": "voted"}, "DABCE"),
        ({"sort": "linked", "order": "up"}, "ACEBD"),
        ({"sort": "reached", "most": "2500"}, "BDEC"),
        ({"sort": "nonsense", "page": "-1", "voted": "?"}, "ABCDE"),
        ({"page": "2"}, ""),
    ]:
        assert listed(await view(lawyer, meeting, "holders", **query)) == expected, query
    assert "2 holders holding 2,000, 20.00%" in (await view(lawyer, meeting, "holders", q="稳健")).words
    mistyped = await view(lawyer, meeting, "holders", least="许多", q="张")
    assert ("许多" in mistyped.words, 'value="张"' in mistyped.html) == (True, True)
    assert await site.count(audit, audit.c.deed == "desk.holders.deed-looked") == 1
    site.clock.advance(minutes=11)
    await view(lawyer, meeting, "holders")
    assert await site.count(audit, audit.c.deed == "desk.holders.deed-looked") == 2


@pytest.mark.parametrize(
    ("wanted", "order"), [(HolderFilter(), "ABCDE"), (HolderFilter(sort="voted"), "DABCE")]
)
async def test_pages_follow_on(world, wanted, order):
    meeting = await world.voting()
    await vote(world, meeting, "D")
    async with world.operator() as ctx:
        found = [(await look_at_holders(ctx, meeting, wanted, skip, 2)).matches for skip in (0, 2, 4)]
    assert [key for each in found for key in each.keys] == [KEYS[each] for each in order]
    assert {(each.holders, each.holding) for each in found} == {(5, 10_000)}


async def test_the_export_holds_all_that_match_and_no_choice(site, meeting):
    await vote(site.world, meeting, "C", "against")
    clerk = await site.staff(meeting, "organizer")
    sent = await submit(clerk, meeting, "holders/export", {"scope": "all"}, q="基金")
    _, *rows = openpyxl.load_workbook(io.BytesIO(sent.body)).active.values
    assert [(row[1], row[2], row[-1]) for row in rows] == [("C", 1200, "Yes"), ("D", 800, "No")]
    assert "against" not in str(rows).lower()
    assert await site.count(audit, audit.c.deed == "desk.holders.deed-exported", audit.c.detail == "2") == 1
    assert "Tick some" in (await submit(clerk, meeting, "holders/export")).words
    assert "not on it" in (await submit(clerk, meeting, "holders/export", {"holder": "@gone"})).words


async def test_many_are_excluded_by_one_change_after_a_review(site, meeting):
    await vote(site.world, meeting, "C")
    clerk = await site.staff(meeting, "organizer")
    review = await submit(clerk, meeting, "holders/exclude", {"holder": [KEYS["C"], KEYS["E"]]})
    assert "1 have voted" in review.words
    refused = await submit(clerk, meeting, "holders/exclude/confirm", carried(review))
    assert ("Choose the reason" in refused.words, refused.html.count('" checked></td>')) == (True, 2)
    before = len(await site.world.entries(meeting, DetailsEntry))
    done = await submit(clerk, meeting, "holders/exclude/confirm", carried(review) | {"reason": "affiliate"})
    assert "Excluded 2 holders" in done.words
    result = await site.world.result(meeting)
    assert (result.voting_total, result.attending_votes) == (8300, 0)
    assert len(await site.world.entries(meeting, DetailsEntry)) == before + 1


async def test_those_chosen_are_texted_once_and_then_count_as_reached(database_path):
    async with texting_site(database_path) as site:
        meeting = await site.world.voting()
        await site.world.tick()  # before texts are agreed to, or the opening would be texted to everybody
        trustee = await site.staff(meeting)
        ticked = {"holder": [KEYS["A"], KEYS["B"], KEYS["E"]], "way": "sms"}
        confirmation = carried(await submit(trustee, meeting, "holders/invite", ticked))
        others = confirmation | {"holders": KEYS["C"]}
        assert (await submit(trustee, meeting, "holders/invite/confirm", others)).status == 400
        twice = [await submit(trustee, meeting, "holders/invite/confirm", confirmation) for _ in range(2)]
        assert [each.status for each in twice] == [200, 400]
        await site.world.tick()
        await until(lambda: len(site.gateway.texts) == 2)
        assert {each["phone"][-11:] for each in site.gateway.texts} == {"13800000001", "13800000002"}
        async with asyncio.timeout(10):
            while await site.count(outbox, outbox.c.channel == "sms", outbox.c.state == "sent") < 2:
                pass
        page = await view(trustee, meeting, "holders", reached="yes")
        assert listed(page) == "AB"
        assert page.words.count("Text sent") == 2
        assert (
            "2 are linked or were invited" in (await submit(trustee, meeting, "holders/invite", ticked)).words
        )


async def test_the_filter_and_the_report_agree_on_who_is_reached(site):
    register = "account,name,holding,地址\nA,甲,4000,示例路1号\nB,乙,3000,\nC,丙,2000,\nD,丁,1000,\n".encode()
    meeting_id = await site.world.voting(register=register)
    await site.world.holder(meeting_id, "C")
    await site.invitation(meeting_id, "D")
    async with site.world.operator() as ctx:
        due = await letters.letters_due(ctx, meeting_id)
        await letters.put_into_effect(ctx, await letters.draw_up_letters(ctx, due))
        meeting = due.meeting
        reported = [each async for page in each_holder(ctx, meeting, meeting.register_id) for each in page]
        found = await reached_keys(ctx.tx, meeting, meeting.register_id, ctx.now)
    assert found == {each.holder.key for each in reported if each.outcome in REACHED} == {"@A", "@C", "@D"}


async def test_codes_are_exported_for_those_ticked_and_only_once(site, meeting):
    trustee, ticked = await site.staff(meeting), {"holder": [KEYS["B"], KEYS["D"]]}
    assert (await submit(trustee, meeting, "holders/invite/codes", ticked)).body[:2] == b"PK"
    assert listed(await view(trustee, meeting, "holders", reached="yes")) == "BD"
    assert (await submit(trustee, meeting, "holders/invite/codes", ticked)).status == 400


async def test_codes_wait_for_a_second_staff_member(site, meeting):
    clerk, _ = await site.staff(meeting, "organizer"), await site.staff(meeting)
    waiting = await submit(clerk, meeting, "holders/invite/codes", {"holder": [KEYS["B"], KEYS["D"]]})
    assert (waiting.status, waiting.html.count('" checked></td>')) == (400, 2)
    assert listed(await view(clerk, meeting, "holders", reached="yes")) == ""
