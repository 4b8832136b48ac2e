"""Meetings that 0.1.0 began, and that this release must finish. 0.1.0 itself wrote both databases."""

import asyncio
import json
from contextlib import AsyncExitStack

from yarl import URL

from bot.documents.archive.verifying import verify
from bot.readers.source import Source
from bot.usecases.common.entries import CheckInEntry
from tests.operations.old_release import RELEASES, unpack
from tests.records import held
from tests.support import sample
from tests.support.clock import beijing
from tests.support.running_bot import running_bot
from tests.web.site import RunningSite, running_site

KEPT, KEPT_OF_BOARD = (
    json.loads((RELEASES / f"mid-vote/{name}.json").read_text("utf-8")) for name in ("0.1.0", "0.1.0-board")
)
CLOSING = sample.REGISTER.replace(b"4000", b"3700") + "F,王示例,100\nG,周示例,100\nH,吴示例,100\n".encode()


async def browser(site, cookies):
    client = await site.client("zh")
    client.http.cookie_jar.update_cookies(cookies, URL(site.url))
    assert await client.open_session()
    await client.news()
    return client


async def announce(staff):
    await staff.send("tap", "announce-ask:1")
    await staff.tap("确认公告")


async def verified_archive(staff):
    await staff.send("tap", "archive-write:1")
    content = (await staff.get(staff.newest(r'href="(file[^"]+)"'))).body
    checked = verify(Source("archive.zip", content))
    assert (checked.faults, checked.manifest.status) == ([], "announced")
    return held.unzipped(content), checked.count.result.proposals


async def test_a_vote_that_the_first_release_began_goes_on(tmp_path):
    """It is 13:30 on the day of the vote, under an own rulebook that asks for two thirds.

    A (4,700) has voted for 1 and against 2. B (2,500) has a proxy. D's fax (800) waits for a second person.
    E (500) has checked in. F (100) has a ballot to confirm. G (100) has not used their code.
    A broadcast is due at 14:10.
    """
    path = unpack(RELEASES / "mid-vote/0.1.0.sql.xz", tmp_path / "old.db")
    async with running_site(path, beijing("2026-10-09T13:30")) as site:
        trustee, a, f, proxy = [
            await browser(site, KEPT["cookies"][name]) for name in ("trustee", "A1", "F", "proxy")
        ]
        assert "已记录" in await f.tap("确认提交")
        assert "已记录" in await proxy.say("/vote 1 反对 2 同意 确认")
        assert "Q5JJ0-TG7F2" in await a.say("/vote 1 反对 确认")  # the first ballot's receipt
        g = await site.client("zh")
        assert await g.sign_in(KEPT["codes"]["A1"]) == "web.code-used"
        assert await g.sign_in(KEPT["codes"]["G"]) is None
        assert "已记录" in await g.say("/vote 同意 确认")
        assert "已确认 1 份材料" in await trustee.tap("复核", "确认 1 份材料")

        site.clock.now = beijing("2026-10-09T14:11")
        await site.world.tick()
        async with asyncio.timeout(30):
            while "请尽快表决" not in a.text:
                await a.news(wait=True)

        (arrival,) = await site.world.entries(1, CheckInEntry)
        assert arrival.id_number == "999999199001010023"
        assert await site.world.votes(1) == {
            "1": {"for": 5700, "against": 2500, "abstain": 500},
            "2": {"for": 2700, "against": 5500, "abstain": 500},
        }

        site.clock.now = beijing("2026-10-09T16:00")
        await trustee.send("tap", "room-end-ask:1")
        await trustee.tap("现在")
        site.clock.advance(minutes=1)
        await site.world.load(1, "closing", CLOSING)
        await announce(trustee)
        _, (first, second) = await verified_archive(trustee)
        # 5,700 of 8,700 is over a half, and under two thirds.
        assert (first.votes["for"], first.outcome, second.outcome) == (5700, "failed", "failed")


async def finish_board_meeting(location, kept):
    """Of nine directors, A (recused from 2) and G have voted for. C and D have not opened their invitations.

    B, in a browser, and E, on Telegram, are halfway through their ballots: for 1 and against 1.
    """
    async with (
        running_bot(beijing("2026-10-09T09:15"), database_location=location) as bot,
        AsyncExitStack() as stack,
    ):
        site = RunningSite(bot.service, bot.clock, stack)
        _, e = [bot.api.user("董事", user_id=each, started=True) for each in (9001, 9002)]
        bot.api.updates.restart(800_000_000)  # Telegram does not use a number again
        secretary, b = [await browser(site, kept["cookies"][name]) for name in ("secretary", "B")]
        c, d = bot.api.user("董事C"), await site.client("zh")
        assert "已记录" in await b.tap("同意", "确认提交")
        e.send_callback(kept["buttons_of_E"]["○ 弃权"])
        await e.sees("请核对")
        e.tap("确认提交")
        await e.sees("已记录")
        c.open_link(kept["telegram_link"])
        c.say("/vote 同意 确认")
        await c.sees("已记录")
        assert await d.sign_in(kept["web_code"]) is None
        assert "已记录" in await d.say("/vote 同意 确认")

        site.clock.now = beijing("2026-10-09T16:00")
        await announce(secretary)
        await b.news()
        await b.tap("签字确认", "确认签字")
        await bot.settled()
        e.tap("附异议签字")
        await bot.settled()
        e.say("投资回报测算不足")
        await bot.settled()
        e.tap("确认签字")
        await bot.settled()
        files, proposals = await verified_archive(secretary)
        assert bot.api.faults == []
    # More than half of all nine, and then only half of the eight who are not related.
    assert [({key: n for key, n in each.votes.items() if n}, each.outcome) for each in proposals] == [
        ({"for": 5, "against": 1}, "passed"),
        ({"for": 4, "abstain": 1}, "failed"),
    ]
    signed = files["signoffs.csv"].decode()
    assert ("董事B" in signed, "投资回报测算不足" in signed) == (True, True)


async def test_a_board_finishes_with_old_ballots_buttons_links_and_cookies(tmp_path):
    path = unpack(RELEASES / "mid-vote/0.1.0-board.sql.xz", tmp_path / "old.db")
    await finish_board_meeting(path, KEPT_OF_BOARD)
