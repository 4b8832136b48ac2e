import json
from datetime import date
from pathlib import Path
from unittest.mock import ANY

import pytest
from sqlalchemy import select

from bot.documents.archive.verifying import verify
from bot.readers.source import Source
from bot.store.compacting import compact
from bot.store.engine.database import open_database
from bot.store.tables.common import ledger, meetings
from bot.store.tables.retention import erasing
from bot.store.tables.retention.classes import OTHER_TABLES, Scope, erasures, every_table
from bot.usecases.common.entries import CheckInEntry, Signed
from bot.usecases.common.paper_items import Transcript
from bot.usecases.common.seats import rebuild_used_votes
from bot.usecases.onsite import questions
from bot.usecases.paper_ballots import confirming, entering
from bot.usecases.people.inviting import draw_up_one, put_into_effect
from bot.usecases.records.integrity import examine
from bot.usecases.retention import erase, plan_erasure
from rules.findings import Refused
from tests.operations.old_release import RELEASES, unpack
from tests.people.steps import SCAN, claim
from tests.records import held
from tests.support import sample
from tests.support.clock import beijing
from tests.support.copying import once
from tests.support.world import World

HOLDER_ID, PHONE, MAIL, HOME = "999999198001010011", "13800000002", "li@example.com", "示例市持有人路9号"
TYPED_ID = "999999195505050055"
REGISTER = b"".join(
    line + (f",{MAIL},{HOME}" if line.startswith(b"B,") else ",,").encode() + b"\n"
    for line in sample.REGISTER.splitlines()
).replace(b"phone,,", b"phone,email,address")
SECRETS = [HOLDER_ID, PHONE, MAIL, HOME, TYPED_ID, held.PROXY_ID, held.ADDRESS, SCAN.decode()]


@once
async def closed_meeting(world, rulebook="zhongke-bond"):
    """With something personal in each place that takes it. It is kept until 9 October 2036."""
    meeting_id = await world.published(rulebook, REGISTER)
    async with world.operator() as ctx:
        body_id = (await meetings.find(ctx.tx, meeting_id)).body_id
        await put_into_effect(ctx, await draw_up_one(ctx, body_id, "A1", reissue=True))
    await world.holder(meeting_id, "A1")
    await claim(await world.user(), "C", "示例稳健一号基金")
    await world.open_voting(meeting_id, REGISTER)
    await held.ballot(world, meeting_id, "A1", {"1": "for", "2": "against"})
    world.clock.now = sample.STARTS
    came = {"attendee": "赵代理", "id_number": held.PROXY_ID, "address": held.ADDRESS}
    await held.write(world, meeting_id, CheckInEntry, account="B", **came)
    paper = {"item": {"kind": "mandate", "account": "D", "agent_id_number": TYPED_ID}}
    async with world.operator() as ctx:
        named, content = every_table(), json.dumps(paper, separators=(",", ":"))
        who = {"entered_by": 0, "entered_by_name": "CLI", "entered_at": ctx.now, "state": "rejected"}
        await ctx.tx.add(named["papers"], meeting_id=meeting_id, content=content, **who)
        sent = {"channel": "sms", "priority": 2, "state": "sent", "created_at": ctx.now}
        await ctx.tx.add(named["outbox"], meeting_id=meeting_id, address=f"+86{PHONE}", **sent)
        code = {"code_hash": f"c{meeting_id}", "kind": "holder", "issued_by": 0, "issued_at": ctx.now}
        await ctx.tx.add(named["invitations"], subject={"address": MAIL}, expires_at=ctx.now, **code)
        mail = {"reference": "1", "identity": f"m{meeting_id}", "fingerprint": "f", "received_at": ctx.now}
        mail_id = await ctx.tx.add(named["mails"], content=json.dumps({"sender": MAIL}), **mail)
        await ctx.tx.run(named["mail_files"].insert().values(mail_id=mail_id, number=0, content=SCAN))
        tie = {"meeting_id": meeting_id, "mail_id": mail_id, "state": "set-aside"}
        await ctx.tx.run(named["meeting_mails"].insert().values(tie))
        await rebuild_used_votes(ctx.tx, await meetings.find(ctx.tx, meeting_id), "A1")
    await held.conclude(world, meeting_id, REGISTER)
    return meeting_id


async def stored(world):
    async with world.operator() as ctx:
        return {name: (await ctx.tx.run(select(table))).all() for name, table in every_table().items()}


async def secrets_in(world):
    text = repr([tuple(row) for rows in (await stored(world)).values() for row in rows])
    return [each for each in SECRETS if each in text]


async def erased(world, when, days=90):
    world.clock.now = beijing(when)
    async with world.operator() as ctx:
        return [(each.fate, each.day) for each in (await erase(ctx, days)).meetings]


async def faults(world):
    async with world.database.transaction(writes=False) as tx:
        return (await examine(tx)).faults


def test_every_table_is_classed():
    early = {each.table.name for each in erasures(Scope(sample.OPENS, sample.OPENS, [], [], [], {}))}
    others = [name for names in OTHER_TABLES.values() for name in names.split()]
    unclassed = set(every_table()) - early - set(others)
    assert not unclassed, "say in bot/store/tables/retention/classes.py what becomes of its personal data"
    assert len(others) == len(set(others) - early)


async def test_an_archive_verifies_after_an_erasure(world, monkeypatch):
    monkeypatch.setattr(erasing, "_ROWS_A_TURN", 2)
    meeting_id = await closed_meeting(world)
    before, votes = await held.archived(world, meeting_id), await world.votes(meeting_id)
    assert held.PROXY_ID in held.text_of(held.unzipped(before)["documents/zh/sign-in.docx"])
    assert await secrets_in(world) == SECRETS

    assert await erased(world, "2027-01-07T09:00") == [("details", date(2036, 10, 9))]
    await erased(world, "2027-01-08T09:00")

    assert await secrets_in(world) == []
    after, digest = await held.archived(world, meeting_id), (await stored(world))["ledger"][-1].hash
    for archive in (before, after):
        assert verify(Source("archive.zip", archive), digest).faults == []
    assert held.PROXY_ID not in held.text_of(held.unzipped(after)["documents/zh/sign-in.docx"])
    assert await world.votes(meeting_id) == votes
    assert await faults(world) == []
    async with world.operator() as ctx:
        assert (await plan_erasure(ctx, 90)).rows.total() == 0
    if isinstance(path := world.database.location, Path):
        compact(path)
        on_disk = b"".join(each.read_bytes() for each in path.parent.glob(f"{path.name}*"))
        assert [each for each in SECRETS if each.encode() in on_disk] == []


async def test_numbers_typed_among_words_do_not_outlast_an_erasure(room):
    world, typed = room.world, f"致电{PHONE}，核对{TYPED_ID}"
    asker = await room.vote("A1", "for")
    room.at("11:00")
    await room.ballot("B", "10:30", "for")
    await room.confirm()
    correction = Transcript(strikes=len(await world.entries(room.id, Signed)), reason=typed)
    async with room.clerk.context() as ctx:
        wrong = await entering.enter(ctx, room.id, correction)
        await confirming.reject(ctx, room.id, wrong.ids, typed)
        await entering.enter(ctx, room.id, correction)
    assert "致电138****0002" in await room.confirm()
    async with asker.context() as ctx:
        await questions.ask(ctx, room.id, typed)
    shown = await room.trustee.press(f"room-questions:{room.id}")
    assert (PHONE in shown, TYPED_ID in shown) == (True, False)
    await held.conclude(world, room.id)
    await held.archived(world, room.id)

    await erased(world, "2027-01-08T09:00")

    assert await secrets_in(world) == []
    assert "致电138****0002" in await room.trustee.press(f"room-questions:{room.id}")


async def test_nothing_goes_in_a_preview_or_before_its_time(world):
    meeting_id = await closed_meeting(world)
    world.clock.now = beijing("2027-06-01T09:00")
    everything = await stored(world)
    async with world.operator() as ctx:
        assert (await plan_erasure(ctx, 90)).meetings[0].fate == "not-archived"
    assert await stored(world) == everything
    assert await erased(world, "2027-06-01T09:00") == [("not-archived", date(2036, 10, 9))]
    assert await secrets_in(world) == SECRETS
    await held.archived(world, meeting_id)
    assert await erased(world, "2027-01-06T23:59") == [("recent", date(2027, 1, 7))]
    assert await secrets_in(world) == SECRETS


async def test_a_meeting_goes_whole_only_after_its_keep_until_date(world):
    meeting_id = await closed_meeting(world)
    assert await erased(world, "2036-10-09T23:59") == [("not-archived", date(2036, 10, 9))]
    with pytest.raises(Exception, match="append-only"):
        async with world.operator() as ctx:
            await ctx.tx.run(ledger.ledger.delete())

    assert await erased(world, "2036-10-10T00:00") == [("whole", date(2036, 10, 9))]

    assert await secrets_in(world) == []
    left = await stored(world)
    assert [name for name in ("ledger", "registers", "register_entries", "votes") if left[name]] == []
    assert not [row for rows in left.values() for row in rows if getattr(row, "meeting_id", None)]
    assert left["audit"][-1].deed == "retention.deed.meeting"
    assert await faults(world) == []
    world.clock.now = sample.NOTICE_DAY
    assert await world.published("zhongke-bond") == meeting_id + 1


async def test_a_meeting_whose_keep_until_date_is_unknown_never_goes(world):
    await held.archived(world, await closed_meeting(world, "weiming-bond"))  # five years after maturity
    assert await erased(world, "2099-01-01T09:00") == [("details", None)]


async def test_a_later_meeting_keeps_its_own_register_and_no_erasure_runs_while_it_votes(world):
    first = await closed_meeting(world)
    await held.archived(world, first)
    world.clock.now = sample.NOTICE_DAY
    second = await world.voting("zhongke-bond")
    with pytest.raises(Refused, match=r"retention\.voting"):
        await erased(world, "2026-10-09T10:00", days=0)

    assert [fate for fate, _ in await erased(world, "2037-01-01T09:00")] == ["whole", "under-way"]

    assert await secrets_in(world) == [HOLDER_ID, PHONE, SCAN.decode()]
    assert {row.meeting_id for row in (await stored(world))["registers"]} == {second}
    assert await faults(world) == []


async def test_what_the_first_release_stored_stays_until_it_is_asked_for(tmp_path):
    async with open_database(unpack(RELEASES / "0.1.0.sql.xz", tmp_path / "old.db")) as database:
        world = World(database)
        before = await stored(world)
        assert any(row.id_number for row in before["register_entries"])
        closed = [row.id for row in before["meetings"] if row.status in ("announced", "cancelled")]
        world.clock.now = beijing("2028-01-01T09:00")
        for each in closed:
            await held.archived(world, each)

        assert ("details", ANY) in await erased(world, "2028-01-01T09:00")

        assert (await stored(world))["ledger"] == before["ledger"]
        for each in closed:
            assert verify(Source("archive.zip", await held.archived(world, each))).faults == []
        await erased(world, "2099-01-01T09:00")
        assert await faults(world) == []
