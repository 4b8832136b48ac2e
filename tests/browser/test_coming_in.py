"""A holder's way from nothing to a receipt, with every tap and key counted."""

import re

import pytest
import pytest_asyncio
from playwright.async_api import expect

from bot.store.tables.common.rate_limits import allowances
from bot.store.tables.messaging import permissions
from bot.usecases.broadcasts import inviting
from bot.usecases.common.entries import BallotEntry
from tests.browser.steps import fits, newest
from tests.web.entering import FAMILY, LI, REGISTER, WANG, invited, texting_site


@pytest_asyncio.fixture(loop_scope="session")
async def site(new_page, database_path):
    async with texting_site(database_path) as started:
        started.meeting = await started.world.voting(register=REGISTER)
        yield started


class Thumb:
    """It taps only what is on the screen, and types only where the cursor is."""

    def __init__(self, page):
        self.page, self.taps, self.typed = page, 0, 0

    async def open(self, link):
        self.taps += 1
        await self.page.goto(link)

    async def tap(self, target):
        await expect(target).to_be_in_viewport(ratio=0.9)
        assert await fits(self.page)
        self.taps += 1
        await target.tap()

    async def press(self, label):
        await self.tap(self.page.get_by_role("button", name=label).last)

    async def type(self, label, text):
        await expect(self.page.get_by_label(label)).to_be_focused()
        self.typed += len(text)
        await self.page.keyboard.type(text)

    async def vote(self, site):
        await self.press("全部同意")
        await self.press("确认")
        await expect(newest(self.page)).to_contain_text("回执")
        entries = await site.world.entries(site.meeting, BallotEntry)
        assert entries
        for entry in entries:
            await expect(newest(self.page)).to_contain_text(entry.code)


async def test_from_a_text_to_a_receipt_in_five_taps_and_six_characters(site, new_page):
    async with site.world.operator() as ctx:
        preview = await inviting.preview(ctx, site.meeting, "sms", "A100000001")
        await inviting.confirm(ctx, site.meeting, "sms", preview.code, "A100000001")
    await site.world.tick()
    text, thumb = await site.gateway.text_to(f"+86{FAMILY}", "invitation"), Thumb(await new_page("zh-CN"))
    await thumb.open(re.search(r"http://[!-~]+", text["text"])[0])
    await thumb.tap(thumb.page.get_by_label("最后 6 位"))  # an iPhone raises its keyboard only for a tap
    await thumb.type("最后 6 位", WANG.lower())
    await thumb.vote(site)
    assert (thumb.taps, thumb.typed) == (4, 6)
    assert (await site.world.votes(site.meeting))["1"] == {"for": 3500}

    await thumb.open((await invited(site, "A100000002")).links[0])  # the family's other text
    await expect(newest(thumb.page)).to_contain_text("李**")


async def test_from_the_bare_address_to_a_receipt_in_five_taps(site, new_page):
    thumb = Thumb(await new_page("zh-CN"))
    await thumb.open(site.url)
    await thumb.tap(thumb.page.get_by_label("手机号"))
    await thumb.type("手机号", FAMILY)
    await thumb.press("获取验证码")
    await thumb.type("短信验证码", (await site.gateway.text_to(f"+86{FAMILY}", "code"))["params"]["code"])
    await thumb.type("最后 6 位", "000000")
    await expect(thumb.page.get_by_role("alert")).to_contain_text("不符")
    await expect(thumb.page.locator("#sign-in .primary")).to_be_enabled()
    await thumb.type("最后 6 位", LI)  # over the slip, which is selected
    await thumb.vote(site)
    assert thumb.taps == 5
    assert (await site.world.votes(site.meeting))["1"] == {"for": 2500}


async def texted(site):
    async with site.world.operator() as ctx:
        preview = await inviting.preview(ctx, site.meeting, "sms")
        await inviting.confirm(ctx, site.meeting, "sms", preview.code)
    await site.world.tick()
    return re.search(r"http://[!-~]+", (await site.gateway.text_to(f"+86{FAMILY}", "invitation"))["text"])[0]


async def test_someone_who_slowly_types_their_whole_id_number_loses_no_try(site, new_page):
    thumb = Thumb(await new_page("zh-CN"))
    await thumb.open(await texted(site))
    await thumb.type("最后 6 位", "990000")
    await expect(thumb.page.get_by_role("alert")).to_contain_text("开头")
    async with site.world.operator() as ctx:
        assert not await ctx.tx.scalars(allowances.select().where(allowances.c.key.contains("invitation")))
    await thumb.type("最后 6 位", "196002" + LI)
    await thumb.vote(site)
    assert (await site.world.votes(site.meeting))["1"] == {"for": 2500}


@pytest.mark.parametrize("way", ["link", "number"])
async def test_whoever_got_a_text_opts_out_with_no_id_ending(site, new_page, way):
    thumb = Thumb(await new_page("zh-CN"))
    await thumb.open(await texted(site) if way == "link" else site.url)
    if way == "number":
        await thumb.type("手机号", FAMILY)
        await thumb.press("获取验证码")
        await thumb.type("短信验证码", (await site.gateway.text_to(f"+86{FAMILY}", "code"))["params"]["code"])
    for label, said, opted_out in (("退订", "已退订", True), ("恢复接收", "已恢复", False)):
        await thumb.press(label) if opted_out else await thumb.page.get_by_role("button", name=label).tap()
        await expect(thumb.page.locator("#opted")).to_contain_text(said)
        async with site.world.operator() as ctx:
            assert await permissions.has_opted_out(ctx.tx, f"+86{FAMILY}") == opted_out
