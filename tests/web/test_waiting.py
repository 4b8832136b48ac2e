"""Open pages cost nothing until there is news for them, and a crowd is let in."""

import asyncio
import sys
from collections import Counter

import pytest
from sqlalchemy import event

from bot import throttle
from bot.chat.screen import Screen
from bot.i18n import CHINESE, Translator
from bot.store.tables.common import people
from bot.store.tables.people import browsers
from bot.web import transcript
from bot.web.open_files import too_few_files
from bot.web.site import Site
from bot.web.visitors import _warn_of_proxy
from bot.web.waiting import WaitingPage
from tests.web.entering import REGISTER, WANG, entered, invited
from tests.web.site import Client, running_site


@pytest.fixture
def waits(monkeypatch):
    """Gets a page's key each time that it begins to wait."""
    begun, wait = asyncio.Queue(), WaitingPage.wait

    def tell_and_wait(page, until):
        begun.put_nowait(page.key)
        return wait(page, until)

    monkeypatch.setattr(WaitingPage, "wait", tell_and_wait)
    return begun


async def listening(client, waits):
    task = asyncio.create_task(client.news(wait=True))
    assert await asyncio.wait_for(waits.get(), 10) == client.page
    return task


async def test_an_input_wakes_only_its_senders_other_pages(site, meeting, waits, monkeypatch):
    holder, stranger = await site.holder(meeting, "B"), await site.holder(meeting, "C")
    other_tab = Client(site, holder.http)
    await other_tab.news()
    own, others, strangers = [await listening(each, waits) for each in (holder, other_tab, stranger)]
    looks, unread = Counter(), browsers.unread

    async def counted(*arguments):
        found = await unread(*arguments)
        looks[found.person_id] += 1
        return found

    monkeypatch.setattr(browsers, "unread", counted)
    assert "All for" in await holder.tap("Vote")
    assert "All for" in await asyncio.wait_for(others, 10)
    assert looks == {holder.latest["person"]: 1}
    assert not own.done()
    assert not strangers.done()
    await other_tab.open_session()
    await other_tab.tap("All for")
    assert "Confirm" in await asyncio.wait_for(own, 10)
    strangers.cancel()


async def test_a_notice_to_more_pages_than_one_look_reads_reaches_them_all(site, meeting, waits, monkeypatch):
    monkeypatch.setattr("bot.web.waiting._ROWS_AT_ONCE", 1)
    pages = [await listening(await site.holder(meeting, account), waits) for account in "BC"]
    await site.world.tick()
    for each in pages:
        assert "Voting is open" in await asyncio.wait_for(each, 10)


async def test_a_screen_from_another_process_reaches_an_open_page(site, meeting, world, waits):
    holder = await site.holder(meeting, "B")
    waiting = await listening(holder, waits)
    async with world.operator() as ctx:  # through a database object of its own
        ctx.actor = await people.get(ctx.tx, holder.latest["person"])
        await transcript.write(ctx, [Screen().text("Written elsewhere")])
    assert "Written elsewhere" in await asyncio.wait_for(waiting, 10)


async def test_a_wait_that_runs_out_loses_nothing_and_a_restored_backup_is_shown_whole(
    site, meeting, monkeypatch
):
    holder, wait = await site.holder(meeting, "B"), WaitingPage.wait
    monkeypatch.setattr(WaitingPage, "wait", lambda page, _until: wait(page, 0))
    assert (await holder.get("news", **holder.place)).body == b"null"
    before = holder.place
    await holder.tap("Vote")
    shown, holder.place, holder.messages = holder.text, before, {}  # as if the answer had been lost
    assert "All for" in await holder.news(wait=True)
    holder.place["after"] += 1000
    assert await holder.news(wait=True) == shown


async def test_signing_in_by_a_link_compiles_no_statement(site):
    await site.world.voting(register=REGISTER)
    code, compiled = (await invited(site, "A100000001")).code, []

    def note(_connection, statement, *_rest):
        if asyncio.current_task().get_coro().__name__ == "_handle_request":
            compiled.append(str(statement))

    event.listen(site.database.engine.sync_engine, "before_execute", note)
    assert "All for" in (await entered(site, code, WANG)).text
    assert compiled == []


def test_5000_holders_at_one_address_can_each_ask_for_a_code_and_type_it_in_two_minutes(monkeypatch):
    times = iter([each * 120 / 10_000 for each in range(10_000)] + [120] * 1000)
    monkeypatch.setattr(throttle, "monotonic", times.__next__)
    by_network = Site(*[None] * 6).by_network
    assert all(by_network.allows("203.0.113.7") for _ in range(10_000))
    assert not all(by_network.allows("203.0.113.7") for _ in range(1000))


async def test_a_proxy_that_the_settings_leave_out_is_named_once(database_path, caplog):
    _warn_of_proxy.cache_clear()
    async with running_site(database_path, web_proxies="10.0.0.1") as site:
        for _ in range(2):
            await (await site.client()).sign_in("unknown", **{"X-Forwarded-For": "203.0.113.7"})
    assert caplog.text.count("The proxy at 127.0.0.1 is missing") == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")
@pytest.mark.parametrize(
    ("hard", "system_allows", "raised", "warning"),
    [(524_288, 2**20, 524_288, None), (4096, 2**20, 4096, "2,048 个页面"), (None, 24_576, 10_240, None)],
)
def test_the_limit_on_open_files_is_raised_and_a_low_one_is_named(
    monkeypatch, hard, system_allows, raised, warning
):
    import resource

    limits = [(1024, hard or resource.RLIM_INFINITY)]

    def set_limit(_which, new):
        if new[0] > system_allows:
            raise ValueError
        limits.append(new)

    monkeypatch.setattr(resource, "getrlimit", lambda _which: limits[-1])
    monkeypatch.setattr(resource, "setrlimit", set_limit)
    found = too_few_files()
    assert limits[-1] == (raised, limits[0][1])
    assert warning in Translator(CHINESE).explain(found) if warning else found is None
