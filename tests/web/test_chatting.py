import asyncio
import re
from pathlib import Path

import pytest
from sqlalchemy import select

from bot.i18n import ENGLISH
from bot.i18n.catalogue import messages
from bot.store.tables.channels import inbox, transcripts
from bot.store.tables.channels.outbox import outbox
from bot.store.tables.common.audit import audit
from bot.usecases.common.entries import BallotEntry
from bot.usecases.results.announcing import meeting_to_announce
from bot.web import handling, transcript
from bot.web.delivery import Deliverer
from bot.web.handling import StoredInput
from bot.web.transcript import mask_typed
from bot.web.waiting import WaitingPage
from rules.findings import Refused
from tests.support import sample
from tests.web.site import running_site

ID_NUMBER = "999999198304050045"


async def ready_to_confirm(site, meeting, account="B"):
    holder = await site.holder(meeting, account)
    await holder.tap("Vote", "All for")
    if account == "C":  # a fund, so whoever acts for it gives their name
        await holder.say("Zhou Ming")
    return holder


async def stored_text(site):
    async with site.database.transaction(writes=False) as tx:
        return str(
            (await tx.run(select(transcripts.messages))).all() + (await tx.run(select(inbox.inbox))).all()
        )


async def test_a_repeated_tap_is_answered_again_and_done_once(site, meeting):
    holder = await ready_to_confirm(site, meeting)
    place, (origin, action) = holder.place, holder.button("Confirm")
    sent = {"key": "b" * 32, "kind": "tap", "value": action, "origin": origin}
    answers = await asyncio.gather(*(holder.post("input", sent, **place) for _ in range(3)))
    answers.append(await holder.post("input", sent, **place))
    (entry,) = await site.world.entries(meeting, BallotEntry)
    assert entry.channel == "web"
    assert [[entry.code in each["html"] for each in one.answer["messages"]] for one in answers] == [
        [True]
    ] * 4


async def test_no_ballot_is_kept_without_its_receipt(site, meeting, monkeypatch):
    holder, write = await ready_to_confirm(site, meeting), transcript.write

    async def fail_once(*_arguments):
        monkeypatch.setattr(transcript, "write", write)
        raise OSError

    monkeypatch.setattr(transcript, "write", fail_once)
    assert "not recorded" in await holder.tap("Confirm")
    assert await site.world.entries(meeting, BallotEntry) == []
    assert "check it once more" in await holder.tap("Confirm")
    await holder.tap("Confirm")
    assert (await site.world.votes(meeting))["1"] == {"for": 2500}


async def test_announcing_waits_for_a_tap_that_came_before_the_close(site, meeting, monkeypatch):
    holder, respond = await ready_to_confirm(site, meeting), handling.respond
    arrived, go_on = asyncio.Event(), asyncio.Event()

    async def slowly(ctx, sent):
        await ctx.tx.commit()
        arrived.set()
        await go_on.wait()
        return await respond(ctx, sent)

    monkeypatch.setattr(handling, "respond", slowly)
    site.clock.now = sample.CLOSES
    tap = asyncio.create_task(holder.tap("Confirm"))
    await arrived.wait()
    site.clock.advance(minutes=1)
    with pytest.raises(Refused, match="inbox-waiting"):
        async with site.world.operator() as ctx:
            await meeting_to_announce(ctx, meeting)
    go_on.set()
    await tap
    assert (await site.world.votes(meeting))["1"] == {"for": 2500}


async def test_a_stored_tap_is_handled_after_a_restart_at_the_time_it_came(database_path, world):
    async with running_site(database_path) as site:
        meeting = await site.world.voting()
        holder = await ready_to_confirm(site, meeting)
        said = StoredInput(person_id=holder.latest["person"], kind="tap", value=holder.button("Confirm")[1])
    async with world.database.transaction() as tx:
        await inbox.add(tx, "web", {"left": said.model_dump_json()}, sample.CLOSES)
    async with running_site(database_path, sample.CLOSES.replace(hour=18)) as site, asyncio.timeout(10):
        while await site.count(inbox.inbox, inbox.inbox.c.finished_at.is_(None)):
            await site.database.listen(inbox.TOPIC).wait(0.02)
    assert (await world.votes(meeting))["1"] == {"for": 2500}


async def test_a_notice_from_another_process_reaches_an_open_page_and_waits_for_a_closed_one(
    site, meeting, world
):
    present, away = await site.holder(meeting, "B"), await site.holder(meeting, "C")
    listening = asyncio.create_task(present.news(wait=True))
    world.clock = site.clock
    await world.tick()  # through a database object that the service cannot hear
    assert "Voting is open" in await asyncio.wait_for(listening, 10)
    assert await site.count(outbox, outbox.c.person_id == away.latest["person"], outbox.c.state == "pending")
    assert "Voting is open" in await away.news()


async def test_a_live_tally_changes_in_place_and_is_not_looked_at_once_the_page_is_closed(
    site, meeting, monkeypatch
):
    waiting, voted, served = asyncio.Event(), asyncio.Event(), asyncio.Event()
    wait, deliver = WaitingPage.wait, Deliverer.deliver

    async def wait_until_all_have_voted(*arguments):
        waiting.set()
        await voted.wait()
        return await wait(*arguments)

    async def deliver_and_tell(*arguments):
        await deliver(*arguments)
        if voted.is_set():
            served.set()

    async def looks():
        return await site.count(audit, audit.c.deed == "tally.deed.looked")

    trustee = await site.staff(meeting)
    await trustee.send("tap", f"tally-live:{meeting}:on")
    shown, before = set(trustee.messages), await looks()
    monkeypatch.setattr(WaitingPage, "wait", wait_until_all_have_voted)
    monkeypatch.setattr(Deliverer, "deliver", deliver_and_tell)
    listening = asyncio.create_task(trustee.news(wait=True))
    await asyncio.wait_for(waiting.wait(), 10)
    listening.cancel()
    for account in "BC":
        await (await ready_to_confirm(site, meeting, account)).tap("Confirm")
        site.clock.advance(seconds=30)
        await site.world.tick()
    voted.set()
    await asyncio.wait_for(served.wait(), 10)  # the closed page's request was woken, and is done
    assert await looks() == before
    assert "For 3,700" in await trustee.news(wait=True)
    assert await looks() == before + 1
    assert "For 3,700" in "".join(trustee.messages[each]["html"] for each in shown)


async def test_a_proxy_signs_in_with_a_code_that_the_transcript_then_forgets(site, meeting):
    holder = await site.holder(meeting, "B")
    await holder.send("tap", f"appoint:{meeting}")
    await holder.tap("Someone else")
    await holder.say("Zhou")
    await holder.say(ID_NUMBER)
    await holder.tap("All for", "No, only", "Until", "Sign")
    code, proxy = holder.code, await site.client()
    assert await proxy.sign_in(code, "Zhou") is None
    await proxy.say(code)
    await proxy.tap("Accept", "Vote as", "Confirm")
    assert (await site.world.votes(meeting))["1"] == {"for": 2500}
    site.clock.advance(hours=1)
    await holder.news()
    assert code not in holder.text
    async with site.database.transaction() as tx:
        await transcripts.drop_expired(tx, site.clock(), sample.NOTICE_DAY)
    stored = await stored_text(site)
    assert "Zhou" in stored
    assert ID_NUMBER not in stored
    assert code not in stored


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("99999919830405004X", "999*************4X"),
        ("身份证９９９９９９ １９８３０４０５ ００４ｘ", "身份证999*************4x"),
        ("passport E99999912", "passport E*******2"),
        ("/start abcd efgh jkm1", "/start ••••-••••-••••"),
        ("http://127.0.0.1:8080/#ABCD-EFGH-JKMN", "••••-••••-••••"),
        ("my code is ABCD-EFGH-JKM, I think", "my code is ••••-••••-••••, I think"),
        ("2026-10-09 14:00", "2026-10-09 14:00"),
        ("/vote 1 同意，2 反对", "/vote 1 同意,2 反对"),
        ("你好，李样本", "你好，李样本"),
    ],
)
def test_what_may_be_an_id_number_or_a_code_is_masked(typed, kept):
    assert mask_typed(typed) == kept


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("300 200 0", "300 200 0"),
        ("5000000", "5000000"),
        ("999999 19830405 0045", "999*************45"),
        ("E99999912", "E*******2"),
    ],
)
def test_a_figure_that_was_asked_for_is_kept_unless_it_could_be_an_id_number(typed, kept):
    assert mask_typed(typed, figure=True) == kept


async def test_a_bonds_code_is_shown_back_only_where_it_was_asked_for(site):
    founder = await site.client()
    await founder.sign_in(site.service.first_staff.code, "Chen")
    assert "8****8" in await founder.say("880008")
    await founder.tap("Manage meetings", "Draft a meeting")
    assert "880008" in await founder.say("880008")


async def test_a_file_is_its_owners_alone_is_an_attachment_and_expires(site, meeting):
    trustee, lawyer = await site.staff(meeting), await site.staff(meeting, "lawyer")
    await trustee.send("tap", f"export:{meeting}")
    path = trustee.newest(r"files/\d+")
    response = await trustee.get(path)
    assert response.body.startswith(b"PK")
    assert response.headers["Content-Disposition"].startswith("attachment;")
    assert [(await each.get(path)).status for each in (lawyer, await site.client())] == [404, 401]
    site.clock.advance(hours=24)
    assert (await trustee.get(path)).status == 404


async def test_staff_upload_more_than_telegram_takes_and_others_do_not(site):
    meeting = await site.world.published()
    trustee, holder = await site.staff(meeting), await site.holder(meeting, "B")
    large = sample.REGISTER.replace(b"phone", b"phone,remark") + b"".join(
        b"X%d,N,10,,,,%s\n" % (row, b"x" * 100_000) for row in range(220)
    )
    assert "file" in await trustee.upload("unasked.csv", b"unread")
    await trustee.send("tap", f"register:{meeting}")
    assert "226" in await trustee.upload("register.csv", large)
    await holder.send("tap", "claim")
    await holder.say("C")
    await holder.say("Fund")
    refused = await holder.post("upload", data=large, key="c" * 32, name="scan.pdf")
    assert (refused.status, "20 MB" in refused.answer["words"]) == (413, True)


async def test_a_request_without_this_pages_token_does_nothing(site, meeting):
    holder, other = await ready_to_confirm(site, meeting), await site.holder(meeting, "C")
    sent = {"key": "d" * 32, "kind": "tap", "value": holder.button("Confirm")[1]}
    for headers in ({"X-CSRF-Token": ""}, {"X-CSRF-Token": other.csrf}, {"Sec-Fetch-Site": "cross-site"}):
        assert (await holder.post("input", sent, headers=headers)).status == 403
    assert await site.world.entries(meeting, BallotEntry) == []


async def test_bad_requests_are_refused_in_words_under_the_same_policy(site, meeting):
    holder = await site.holder(meeting, "B")
    responses = [
        await holder.post("input", data=b"\xff{"),
        await holder.post("input", {"key": "e" * 32, "kind": "text", "value": "x" * 100_000}),
        await holder.get("news", after="9" * 30),
        await holder.get("static/1/missing.js"),
    ]
    assert [each.status for each in responses] == [400, 400, 400, 404]
    for each in responses:
        assert each.answer["words"]
        assert "default-src 'none'" in each.headers["Content-Security-Policy"]
        assert "frame-ancestors 'none'" in each.headers["Content-Security-Policy"]


async def test_a_flood_from_one_browser_is_stopped_and_others_go_on(site, meeting):
    flooder, other = await site.holder(meeting, "B"), await site.holder(meeting, "C")
    responses = await asyncio.gather(*(flooder.get("missing") for _ in range(250)))
    assert {each.status for each in responses} == {404, 429}
    assert (await other.get("news")).status == 200


def test_the_templates_use_every_word_of_the_page_and_no_other():
    folder = Path(handling.__file__).parent / "templates"
    pages = [each.read_text("utf-8") for each in folder.rglob("*") if each.is_file()]
    used = {name for each in pages for name in re.findall(r"word\(.([\w-]+)", each)}
    keys = {key for _, key in messages(ENGLISH, "channels") if key.startswith("web.")}
    assert {f"web.page.{name}" for name in used} == {key for key in keys if key.startswith("web.page.")}
