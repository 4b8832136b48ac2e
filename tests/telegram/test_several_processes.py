"""Two services on one database, each with its own connections, as two processes would have."""

import asyncio
from collections import Counter
from pathlib import Path

import aiohttp
import pytest
from sqlalchemy import text

from bot.chat.screen import Screen
from bot.i18n import LANGUAGES, Translator
from bot.jobs import Jobs
from bot.sending.rate_limit import RateLimit
from bot.settings import Settings
from bot.store.engine.database import open_database, shown
from bot.store.tables.channels import inbox
from bot.store.tables.common import people
from bot.store.tables.people import invitations
from bot.telegram import channel
from bot.telegram.delivery import Deliverer
from bot.web.handling import Handler, StoredInput
from rules.findings import Refused
from tests.faults.process import until
from tests.support.running_bot import free_port, running_bot
from tests.telegram.helpers import known_user, known_users, notify, queue, texts


async def ask(bot, path):
    async with aiohttp.request("GET", bot.service.web_address + path) as response:
        return response.status, await response.json()


async def test_behind_a_webhook_each_update_is_handled_once_and_in_its_senders_order(
    database_location, heard
):
    async with running_bot(database_location=database_location, webhook=True) as bot, bot.another():
        users, bot.api.webhook.repeats = await known_users(bot, 5), 2
        for number in range(4):
            for user in users:
                user.say(f"/echo {number}")
        await bot.settled()
        assert [texts(user) for user in users] == [[f"heard {number}" for number in range(4)]] * 5


async def test_one_process_polls_and_the_other_takes_over_when_it_stops(bot):
    async with bot.another() as other:
        user = await known_user(bot)
        user.say("/echo before")
        await bot.settled()
        assert (bot.database.leads, other.database.leads) == (True, False)
        await bot.stop()
        user.say("/echo after")
        await other.settled()
        assert texts(user) == ["heard before", "heard after"]
        assert 409 not in [call.status for call in bot.api.calls]


async def test_a_notice_goes_once_and_at_one_rate_across_a_takeover(database_location, route):
    @route("event", "news")
    async def word(turn):
        return Screen().text("news")

    async with (
        running_bot(database_location=database_location, real_rates=True) as bot,
        bot.another() as other,
    ):
        crowd = await known_users(bot, 45)
        await notify(other, crowd, "news")
        await bot.api.called("sendMessage", 24)
        await bot.stop()
        await other.settled()
        assert [texts(user) for user in crowd] == [["news"]] * 45
        times = [call.at for call in bot.api.calls_to("sendMessage")]
        assert all(later - earlier >= 1 for earlier, later in zip(times, times[30:], strict=False))


async def test_processes_share_the_sending_and_keep_the_rate_and_order_as_they_come_and_go(
    database_location, route, monkeypatch
):
    if isinstance(database_location, Path):
        pytest.skip("on a file the leader does all the sending")
    senders, advance = Counter(), Deliverer.advance

    def counted(self, *arguments):
        senders[self.database] += 1
        return advance(self, *arguments)

    @route("event", "news")
    async def word(turn, number: int):
        return Screen().text(str(number))

    monkeypatch.setattr(Deliverer, "advance", counted)
    async with running_bot(database_location=database_location, real_rates=True) as bot:
        crowd = await known_users(bot, 48)
        for number in range(3):
            await notify(bot, crowd, f"news:{number}")
        await bot.api.called("sendMessage", 10)
        async with bot.another() as other:
            await until(lambda: senders[other.database] >= 24)
            assert bot.database.leads
        await bot.settled()
        assert [texts(user) for user in crowd] == [["0", "1", "2"]] * 48
        times = [call.at for call in bot.api.calls_to("sendMessage")]
        assert all(later - earlier >= 1 for earlier, later in zip(times, times[30:], strict=False))


@pytest.fixture
def rate_limits(monkeypatch):
    """One for each service that starts after this."""
    made = []
    monkeypatch.setattr(channel, "RateLimit", lambda rate: made.append(RateLimit(rate)) or made[-1])
    return made


async def test_a_pause_that_telegram_asks_of_one_process_stops_both(rate_limits, bot):
    async with bot.another() as other:
        crowd = await known_users(bot, 12)
        await until(lambda: not (bot.database.shared and bot.database.has_all_shares))
        for user in crowd:
            await queue(other, user, Screen().text("before"))
        await bot.settled()
        bot.api.fail_next("sendMessage", 429, retry_after=2)
        await queue(bot, crowd[0], Screen().text("refused"))
        refused = await bot.api.called("sendMessage", 13)
        senders = 2 if bot.database.shared else 1
        await until(lambda: sum(each._paused_until >= refused.at + 2 for each in rate_limits) >= senders)
        for user in crowd:
            await queue(bot, user, Screen().text("after"))
        await bot.settled()
        assert all(call.at - refused.at >= 2 for call in bot.api.calls_to("sendMessage")[13:])


async def test_a_process_that_cannot_reach_telegram_leaves_its_share_to_the_other(bot):
    bot.settings = bot.settings.model_copy(update={"telegram_api": f"http://127.0.0.1:{free_port()}"})
    async with bot.another() as other:
        crowd = await known_users(bot, 12)
        for user in crowd:
            user.say("/echo hello")
        await bot.settled(20)
        assert not (
            other.database.shared and other.database.has_all_shares
        )  # or as leader it would tell nobody
        assert [texts(user) for user in crowd] == [["heard hello"]] * 12


async def test_the_lead_is_taken_again_after_every_connection_is_cut(bot):
    if not bot.database.shared:
        pytest.skip("a file has no connections to cut")
    user = await known_user(bot)
    others = "datname = current_database() AND pid <> pg_backend_pid()"
    async with bot.database.transaction(writes=False) as tx:
        await tx.run(text(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}"))
    async with asyncio.timeout(10):
        for leads in (True, False):
            while bot.database.leads == leads:  # noqa: ASYNC110
                await asyncio.sleep(0.01)
    user.say("/echo back")
    await user.sees("heard back")


async def test_a_web_input_waits_for_what_a_dead_process_left_of_the_same_person(world, heard):
    async with world.database.transaction() as tx:
        person = await people.add(tx, "Lin", "en", world.clock())
        first, second = (
            StoredInput(person_id=person.id, kind="text", value=f"/echo {each}") for each in "12"
        )
        await inbox.add(tx, "web", {"left": first.model_dump_json()}, world.clock(), str(person.id))
    async with Jobs() as jobs:
        await Handler(world.database, world.clock, jobs).take("next", second, world.clock())
    assert [words for words, _ in heard] == ["1", "2"]


async def test_a_process_is_ready_only_while_its_database_answers(bot, monkeypatch):
    assert await ask(bot, "readyz") == (200, {"ready": True, "leader": True})

    async def gone(tx):
        raise OSError

    monkeypatch.setattr(invitations, "link_prefixes", gone)
    assert (await ask(bot, "readyz"))[0] == 503
    assert await ask(bot, "healthz") == (200, {"alive": True})


@pytest.mark.parametrize(
    "address", ["postgres://lin:sesame@/votes?host={}", "postgresql://lin@/votes?host={}&password=sesame"]
)
async def test_a_database_that_cannot_be_reached_is_named_without_its_password(tmp_path, address):
    settings = Settings(database=address.format(tmp_path))
    with pytest.raises(Refused, match="database-unreachable") as refused:
        async with open_database(settings.database):
            pass
    said = [Translator(language).explain(refused.value.findings[0]) for language in LANGUAGES]
    assert all("postgresql://lin@/votes" in each for each in said)
    assert "sesame" not in " ".join([*said, repr(settings), shown(settings.database)])
