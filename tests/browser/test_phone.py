import asyncio
from functools import partial
from zipfile import is_zipfile

from playwright.async_api import expect

from bot.chat.common import long_work
from bot.chat.records import audit_log
from bot.demo.holders import HOLDER_ID_NUMBER
from bot.demo.running import running_demo
from bot.i18n import CHINESE, Translator
from bot.usecases.common.entries import BallotEntry
from tests.browser.steps import fits, newest, say, sign_in, tap
from tests.support import sample
from tests.support.companies import ELECTION, SHAREHOLDERS

WIDE = {"viewport": {"width": 1440, "height": 900}}
SCRIPT = '<script>window.ran = 1</script><img src=x onerror="window.ran = 1">'


async def test_a_holder_appoints_a_proxy_votes_first_and_the_board_moves(site, new_page):
    meeting = await site.world.voting()
    trustee = await sign_in(await new_page(**WIDE), await site.staff_invitation(meeting), "Chen")
    await trustee.get_by_role("button", name="Menu").click()
    await trustee.get_by_role("link", name="Live board").click()
    await expect(trustee.locator("#turnout")).to_have_text("0.00%")
    await trustee.evaluate("document.getElementById('figures').dataset.seconds = 0.2")

    holder = await sign_in(await new_page(), await site.invitation(meeting, "B"))
    assert "#" not in holder.url
    await site.world.tick()
    await expect(newest(holder)).to_contain_text("Voting is open")
    await tap(holder, "Proxies", "Appoint", "Someone else")
    await say(holder, "Zhou")
    await say(holder, "999999198304050045")
    await tap(holder, "All against", "No, only", "Until", "Sign")
    proxy = await new_page()
    await proxy.goto(await newest(holder).get_by_role("link").inner_text())
    await proxy.get_by_role("button", name="Continue").click()
    await proxy.get_by_label("Your name").fill("Zhou")
    await proxy.get_by_role("button", name="Continue").click()
    await tap(proxy, "Accept", "Vote as")

    await say(holder, "/vote")
    await tap(holder, "All for", "Confirm")
    (entry,) = await site.world.entries(meeting, BallotEntry)
    await expect(newest(holder)).to_contain_text(entry.code)
    await tap(holder, "Confirm")
    await expect(newest(holder).locator(".warning")).to_contain_text("first")
    await tap(proxy, "Confirm")
    await expect(newest(proxy).locator(".warning")).to_contain_text("first")
    assert (await site.world.votes(meeting))["1"] == {"for": 2500}
    await expect(trustee.locator("#turnout")).to_have_text("25.00%")
    assert await fits(holder)


async def test_a_tap_whose_answer_is_lost_is_sent_again_and_counted_once(site, new_page):
    async def lose_the_answer(route):
        await route.fetch()
        await route.abort()

    meeting = await site.world.voting()
    holder = await sign_in(await new_page("zh-CN"), await site.invitation(meeting, "B"))
    await say(holder, "/vote")
    await tap(holder, "全部同意")
    await holder.route("**/input?*", lose_the_answer, times=1)
    await tap(holder, "确认")
    (entry,) = await site.world.entries(meeting, BallotEntry)
    await expect(holder.locator(".message", has_text=entry.code)).to_have_count(1)
    await expect(holder.locator("#status")).to_be_empty()


async def test_long_work_shows_its_progress_and_is_not_called_unsent(site, new_page, monkeypatch):
    finish, lost, tries = asyncio.Event(), asyncio.Event(), asyncio.Queue()

    async def slow_worker(*_):
        await finish.wait()
        return b"zip"

    async def time_out(route):
        tries.put_nowait(asyncio.create_task(route.fetch()))
        await lost.wait()
        await route.abort()

    meeting = await site.world.voting()
    trustee = await sign_in(await new_page("zh-CN"), await site.staff_invitation(meeting), "陈")
    monkeypatch.setattr(long_work, "in_worker", slow_worker)
    monkeypatch.setattr(audit_log, "make", partial(long_work.make, large=True))
    button, status = trustee.locator("#log button[data-action]").last, trustee.locator("#status")
    await button.evaluate("(button, action) => (button.dataset.action = action)", f"export:{meeting}")
    await trustee.route("**/input?*", time_out, times=1)
    await button.click()
    t = Translator(CHINESE)
    await expect(newest(trustee)).to_contain_text(t("doc.long.starting"))
    async with trustee.expect_request("**/input?*"):
        lost.set()
    await expect(status).to_have_text("已收到，正在处理…")
    finish.set()
    await expect(trustee.locator(".message", has_text=f"meeting-{meeting}.zip")).to_have_count(1)
    await expect(status).to_be_empty()
    await asyncio.gather(tries.get_nowait(), return_exceptions=True)


async def test_a_tick_far_down_a_list_of_candidates_keeps_its_place_and_one_too_many_is_explained(
    site, new_page
):
    candidates = [{"id": f"3.0{n}", "name": f"Candidate {n}"} for n in range(1, 10)]
    meeting = await site.world.voting(**SHAREHOLDERS, proposals=[ELECTION | {"candidates": candidates}])
    holder = await sign_in(await new_page(), await site.invitation(meeting, "B"))
    await say(holder, "/vote")
    await tap(holder, "Choose candidates", "Candidate 8", "Candidate 9")
    await expect(holder.get_by_role("button", name="☑ Candidate 9")).to_be_in_viewport()
    await tap(holder, "Candidate 7")
    await expect(newest(holder).locator(".warning")).to_be_in_viewport()


async def test_enter_starts_a_new_line_on_a_phone_and_sends_on_a_computer(site, new_page):
    meeting = await site.world.voting()
    for account, options, left in (("B", {}, "/help\n"), ("C", WIDE, "")):
        page = await sign_in(await new_page(**options), await site.invitation(meeting, account))
        await page.locator("#text").fill("/help")
        await page.locator("#text").press("Enter")
        await expect(page.locator("#text")).to_have_value(left)


async def test_a_title_with_a_script_tag_is_shown_as_text(site, new_page):
    meeting = await site.world.voting(title=SCRIPT, proposals=[{"id": "1", "title": SCRIPT + "W" * 60}])
    page = await sign_in(await new_page(), await site.staff_invitation(meeting), "<b>Chen</b>")
    await tap(page, "Live tally")
    await say(page, SCRIPT)
    tally = page.locator(".message", has_text="Largest holders yet to vote").last
    await expect(tally.locator("h2").first).to_contain_text(SCRIPT)
    await expect(page.locator(".own")).to_contain_text(SCRIPT)
    assert await fits(page)
    assert await page.locator("main script, main img, b").count() == 0
    await page.goto(f"{site.url}board")
    await expect(page.locator(".title h2")).to_have_text(SCRIPT)
    assert await page.locator("main script, main img").count() == 0


async def test_one_holder_reads_neither_the_messages_nor_the_files_of_another(site, new_page):
    meeting = await site.world.voting()
    first = await sign_in(await new_page(), await site.invitation(meeting, "B"))
    await first.evaluate("code => location.hash = code", (await site.staff_invitation(meeting)).code)
    await first.get_by_role("button", name="Use it").click()
    await tap(first, "Manage meetings", sample.CODE, "Load")
    await first.locator("#file").set_input_files(
        {"name": "名册.csv", "mimeType": "text/csv", "buffer": sample.REGISTER}
    )
    await expect(newest(first)).to_contain_text("名册.csv")
    for action in (f"desk:{meeting}", f"desk-section:{meeting}:papers", f"export:{meeting}"):
        await first.locator(f'[data-action="{action}"]').last.click()
        await expect(first.locator("[aria-busy]")).to_have_count(0)
    async with first.expect_download() as download:
        await first.locator("a.file").click()
    assert is_zipfile(await (await download.value).path())

    second = await sign_in(await new_page(), await site.invitation(meeting, "C"))
    ask = "path => fetch(path).then(async (answer) => [answer.status, await answer.json()])"
    assert (await second.evaluate(ask, await first.locator("a.file").get_attribute("href")))[0] == 404
    for path in ("news?person=1&after=0", "news?before=999"):
        _, news = await second.evaluate(ask, path)
        assert "示例稳健一号基金" in str(news)
        assert "李样本" not in str(news)


async def test_the_first_load_is_under_100_kb_all_from_here_and_signing_out_clears_the_page(site, new_page):
    invitation = await site.invitation(await site.world.voting(), "B")
    page = await sign_in(await new_page(), invitation)
    loaded = await page.evaluate(
        "performance.getEntries().filter((each) => 'decodedBodySize' in each).map((each) => each.toJSON())"
    )
    assert all(each["name"].startswith(site.url) for each in loaded)
    plain, sent = (sum(each[size] for each in loaded) for size in ("decodedBodySize", "transferSize"))
    print(f"First load: {sent} bytes sent, {plain} uncompressed")
    assert 10_000 < sent < plain < 100_000
    assert await page.evaluate("document.cookie") == ""
    await page.get_by_role("button", name="Menu").click()
    for _ in range(2):
        await page.get_by_role("button", name="Sign out").click()
    await expect(page.get_by_label("Invitation code")).to_be_visible()
    await expect(page.locator(".message")).to_have_count(0)


async def test_the_demo_is_played_from_a_vote_to_the_result(new_page):
    async with running_demo(0, seconds_a_vote=1) as address:
        page = await new_page(**WIDE)
        await page.goto(address)
        holder, board = page.frame_locator("#holder iframe"), page.frame_locator("#board iframe")
        attending = await board.locator("#holders").inner_text()
        await expect(board.locator("#holders")).not_to_have_text(attending)
        await page.locator("#inbox a").first.click()
        await holder.locator("#ending").fill(HOLDER_ID_NUMBER[-6:])
        await tap(holder, "All for", "Confirm")
        await expect(newest(holder).locator(".success")).to_be_visible()
        await expect(page.locator("#inbox p")).to_have_count(2)  # the receipt comes by text too
        await page.get_by_role("button", name="Trustee", exact=True).click()
        await page.get_by_role("button", name="Affiliate").click()
        await expect(page.frame_locator("#affiliate iframe").locator("#log")).to_contain_text("5.2.2")
        await page.get_by_role("button", name="Skip to the close").click()
        await page.get_by_role("button", name="Announce as the trustee").click(timeout=90_000)
        await expect(board.locator(".phase")).to_have_text("result announced")
        await expect(page.frame_locator("#trustee iframe").locator("#log")).to_contain_text(
            "result announced"
        )
        await expect(holder.locator(".bar.for").first).to_be_attached()
