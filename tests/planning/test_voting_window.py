import pytest

from bot.readers.typed_input import typed_window
from bot.store.tables.common import meetings, people
from rules.findings import Refused
from tests.support.clock import beijing

NOW, OPENS, CLOSES = map(beijing, ("2026-09-16T10:00", "2026-10-09T09:15", "2026-10-09T15:00"))


@pytest.mark.parametrize(
    ("text", "opens", "closes"),
    [
        ("10月9日 9:00 至 10月12日 17:00", "10-09T09:00", "10-12T17:00"),
        ("自2026年10月9日9:00起至2026年10月12日17:00止。", "10-09T09:00", "10-12T17:00"),
        ("10月8日到12日", "10-08T09:15", "10-12T15:00"),
        ("１０月８日 ９：００～１７：００", "10-08T09:00", "10-08T17:00"),
        ("9:00-17:00", "10-09T09:00", "10-09T17:00"),
        ("10月9日上午9点至10月12日下午5点", "10-09T09:00", "10-12T17:00"),
        ("2026-10-08 - 2026-10-12", "10-08T09:15", "10-12T15:00"),
        ("2026-10-08 9:00-2026-10-12 17:00", "10-08T09:00", "10-12T17:00"),
        ("from 8 Oct 9:00 to 12 October 17:00", "10-08T09:00", "10-12T17:00"),
    ],
)
def test_a_window_is_read_as_notices_write_it(text, opens, closes):
    assert typed_window(text, NOW, OPENS, CLOSES) == (beijing(f"2026-{opens}"), beijing(f"2026-{closes}"))


@pytest.mark.parametrize(
    "text", ["", "至", "三天", "10月9日", "2026-10-09", "10月9日至", "10月9日至32日", "-" * 500]
)
def test_anything_less_than_a_start_and_an_end_is_refused(text):
    with pytest.raises(Refused, match=r"window\.unreadable"):
        typed_window(text, NOW, OPENS, CLOSES)


async def asked_for_window(world):
    trustee = await world.user("Founder", "zh-hans")
    async with world.operator() as ctx:
        await people.update(ctx.tx, trustee.id, may_add_bodies=True)
    await trustee.say("/manage")
    await trustee.tap("起草会议")
    offer = await trustee.say("990001")
    assert trustee.labels[0] == "添加本债券的会议规则"
    assert "常见版本" in trustee.labels[1]
    assert "交易所参考文本" in trustee.labels[2]
    assert not any("5 个交易日" in each for each in trustee.labels)
    assert "没有最低出席要求" in offer
    await trustee.tap(trustee.labels[1], "现场与非现场")
    assert "从何时到何时" in await trustee.say("10月9日")
    return trustee


async def drafted_window(world, trustee):
    await trustee.say("示例转债")
    await trustee.say("关于变更受托管理人的议案")
    async with world.operator() as ctx:
        details = (await meetings.find(ctx.tx, 1)).details
    return f"{details.voting_opens:%m-%d %H:%M}", f"{details.voting_closes:%m-%d %H:%M}"


@pytest.mark.parametrize(
    ("label", "window"),
    [
        ("债权登记日后至会议当日", ("10-08 09:15", "10-09 15:00")),
        ("会议当日起三个交易日", ("10-09 09:15", "10-13 15:00")),
    ],
)
async def test_a_draft_offers_windows_of_several_days(world, label, window):
    trustee = await asked_for_window(world)
    await trustee.tap(label)
    assert await drafted_window(world, trustee) == window


async def test_a_window_that_cannot_be_is_refused_and_asked_for_again(world):
    trustee = await asked_for_window(world)
    assert "起止时间" in await trustee.say("三天")
    assert "2026年10月8日" in await trustee.say("10月12日至10月8日")
    assert "2026年9月16日" in await trustee.say("9月1日至10月9日")
    await trustee.say("10月8日 9:00 至 12日 17:00")
    assert await drafted_window(world, trustee) == ("10-08 09:00", "10-12 17:00")
