"""What a new register does to links, invitations, claims, mandates, exclusions and signatures."""

import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest

from bot.documents.archive.verifying import verify
from bot.readers.source import Source
from bot.store.engine.database import open_database
from bot.store.tables import demands, paper_ballots
from bot.store.tables.common import meetings
from bot.store.tables.people import links
from bot.usecases.common.paper_items import CheckIn, Transcript
from bot.usecases.common.seats import own_seats
from bot.usecases.onsite import check_in
from bot.usecases.paper_ballots import entering
from bot.usecases.people import claims, holder_list, inviting
from bot.usecases.planning import defaults, drafting
from bot.usecases.registers import exclusions
from bot.usecases.results import announcing
from rules.findings import Refused
from tests.operations.old_release import RELEASES, unpack
from tests.people.steps import by_phone, claim, code_shown, export, look_up
from tests.proxies.test_proxies import appoint
from tests.records import held
from tests.support import sample
from tests.support.companies import BOARD
from tests.support.world import User, World
from tests.voting.test_odd_orders import fax

OLD = "account,name\nD1,赵示例\nD2,钱示例\nD3,孙示例\n".encode()
RENUMBERED = "account,name\nD1,赵示例\nD2,孙示例\nD3,周示例\n".encode()
CORRECTED = OLD.replace("钱示例".encode(), "钱世例".encode())
UNNUMBERED = b"\n".join(
    b",".join(cells[:3] + cells[4:]) for cells in (line.split(b",") for line in sample.REGISTER.splitlines())
)
SOLD = sample.REGISTER.replace(
    "B,李样本,2500,180000000002,999999197502020022,13800000002".encode(),
    "F,王虚构,2500,180000000009,999999197502020099,13800000009".encode(),
)
REASSIGNED = SOLD.replace(b"\nF,", b"\nB,")


async def board(world, register=OLD, recused=(), independent=()):
    proposals = [{"id": "1", "title": "议案甲", "recused": list(recused)}]
    changes = {"register": register, "proposals": proposals, "independent": list(independent)}
    return await world.published(**BOARD | changes)


async def seats(user, meeting_id):
    async with user.context() as ctx:
        found, _ = await own_seats(ctx, await meetings.find(ctx.tx, meeting_id))
    return [(each.holder.account, each.holder.name) for each in found]


async def terms(world, meeting_id):
    async with world.operator() as ctx:
        return (await meetings.find(ctx.tx, meeting_id)).details


async def invitation(world, account):
    async with world.operator() as ctx:
        batch = await inviting.draw_up_one(ctx, 1, account)
        await inviting.put_into_effect(ctx, batch)
    return batch.slips[0][1].code


async def preview(clerk, meeting_id, register):
    await clerk.press(f"register-as:{meeting_id}:record:auto")
    return await clerk.upload("新名册.csv", register)


async def adopt(clerk):
    actions = (button.action for row in clerk.last[-1].buttons for button in row)
    await clerk.press(next(each for each in actions if each.startswith("register-use")))


async def test_a_renumbered_board_keeps_each_link_and_recusal_with_its_director(world):
    meeting = await board(world, recused=["D2"], independent=["D3"])
    former, moved = await world.holder(meeting, "D2", language="zh"), await world.holder(meeting, "D3")
    clerk = await world.staff(meeting, language="zh")
    shown = await preview(clerk, meeting, RENUMBERED)
    assert "钱示例（D2）的号码在新名册中属于 孙示例" in shown
    assert "孙示例 的号码由 D3 变为 D2" in shown
    assert not any("→ 孙示例" in each for each in clerk.labels)
    await adopt(clerk)
    assert (await seats(former, meeting), await seats(moved, meeting)) == ([], [("D2", "孙示例")])
    assert "已不在 钱示例 名下" in await former.news()
    assert (await terms(world, meeting)).independent == ("D2",)
    assert (await world.result(meeting)).proposals[0].entitled == 3
    newcomer = await world.user()
    await newcomer.say(await invitation(world, "D3"))
    assert await seats(newcomer, meeting) == [("D3", "周示例")]

    await world.load(meeting, "record", OLD)
    assert (await seats(former, meeting), await seats(newcomer, meeting)) == ([("D2", "钱示例")], [])
    assert (await terms(world, meeting)).proposals[0].recused == ("D2",)


@pytest.mark.parametrize("at_once", [True, False])
async def test_staff_can_say_that_a_name_was_only_corrected(world, at_once):
    meeting = await board(world, recused=["D2"])
    director, clerk = await world.holder(meeting, "D2"), await world.staff(meeting, language="zh")
    if not at_once:
        await world.load(meeting, "record", CORRECTED)
        assert await seats(director, meeting) == []
    assert "钱世例 不受此限" in await preview(clerk, meeting, CORRECTED) or not at_once
    assert "名为 钱世例，按同一人处理" in await clerk.tap("同一人：D2 钱示例 → 钱世例")
    await adopt(clerk)
    assert await seats(director, meeting) == [("D2", "钱世例")]
    assert (await terms(world, meeting)).proposals[0].recused == ("D2",)


async def test_a_correction_is_offered_where_names_serve_as_accounts(world):
    meeting = await board(world, "姓名\n赵示例\n钱示列\n孙示例\n".encode())
    director, clerk = await world.holder(meeting, "钱示列"), await world.staff(meeting, language="zh")
    assert "钱示列（钱示列）不在新名册中" in await preview(
        clerk, meeting, "姓名\n赵示例\n钱示例\n孙示例\n".encode()
    )
    await clerk.tap("同一人")
    await adopt(clerk)
    assert await seats(director, meeting) == [("钱示例", "钱示例")]


async def test_a_new_name_under_the_same_id_number_is_shown_and_changes_nothing(world, meeting, trustee):
    holder = await world.holder(meeting, "B")
    world.clock.now = sample.OPENS
    assert "is now called 李样木" in await preview(
        trustee, meeting, sample.REGISTER.decode().replace("样本", "样木").encode()
    )
    await adopt(trustee)
    assert await seats(holder, meeting) == [("B", "李样木")]


async def test_a_namesake_with_another_id_number_gets_nothing(world, meeting):
    holder = await world.holder(meeting, "B")
    await world.open_voting(meeting, REASSIGNED.replace("王虚构".encode(), "李样本".encode()))
    assert await seats(holder, meeting) == []


async def test_a_mandate_and_an_exclusion_do_not_pass_with_an_account(world, meeting):
    holder, proxy = await world.holder(meeting, "B"), await world.user()
    await appoint(holder, proxy, "Leave it all")
    async with world.operator() as ctx:
        await exclusions.exclude(ctx, meeting, "B", "affiliate", 500)
    await world.open_voting(meeting, REASSIGNED)
    await proxy.say("/vote for confirm")
    await holder.say("/vote for confirm")
    assert (await world.votes(meeting))["1"] == {}
    assert (await world.result(meeting)).proposals[0].entitled == 10_000
    assert "has lapsed" in await proxy.news()
    assert "has lapsed" in await holder.news()
    async with world.operator() as ctx:
        progress = await holder_list.progress_of(ctx, 1)
    assert (progress.holders, progress.linked) == (5, 0)


@pytest.mark.parametrize(("votes", "entitled"), [(None, 5000), (4500, 5500), (300, 9700)])
async def test_an_exclusion_survives_a_split_and_a_rejoining(world, meeting, votes, entitled):
    async with world.operator() as ctx:
        await exclusions.exclude(ctx, meeting, "A2", "affiliate", votes)
    for register in (UNNUMBERED, sample.REGISTER, UNNUMBERED):
        await world.open_voting(meeting, register)
        assert (await world.result(meeting)).proposals[0].entitled == entitled


async def test_a_link_and_a_mandate_cover_both_parts_until_staff_unlink(world, meeting):
    holder, proxy = await world.holder(meeting, "A1"), await world.user()
    await appoint(holder, proxy, "Leave it all")
    await world.open_voting(meeting, UNNUMBERED)
    assert await seats(holder, meeting) == [("A1", "张示例"), ("A2", "张示例")]
    review = await proxy.say("/vote for")
    assert "4,000 votes" in review
    assert "1,000 votes" in review
    async with world.operator() as ctx:
        await holder_list.unlink(ctx, 1, (await links.of_person(ctx.tx, holder.id))[-1].id)
    await proxy.say("/vote for confirm")
    assert (await seats(holder, meeting), (await world.votes(meeting))["1"]) == ([], {})


async def test_unused_invitations_and_waiting_claims_stay_with_their_person(world):
    meeting = await board(world)
    codes = [await invitation(world, each) for each in ("D2", "D3")]
    former, moved, claimant = [await world.user() for _ in range(3)]
    await claim(claimant, "D2", "钱示例")
    await world.load(meeting, "record", RENUMBERED)
    async with world.operator() as ctx:
        assert (await holder_list.progress_of(ctx, 1)).invited == 1
        with pytest.raises(Refused, match=r"claim\.not-on-register"):
            await claims.approve(ctx, 1)
    await former.say(codes[0])
    await moved.say(codes[1])
    assert (await seats(former, meeting), await seats(moved, meeting)) == ([], [("D2", "孙示例")])


async def test_signatures_to_a_demand_stay_with_their_signers(world):
    meeting = await board(world)
    async with world.operator() as ctx:
        facts = {
            "kind": "meeting",
            "status": "gathering",
            "title": "x",
            "started_by": 0,
            "started_at": ctx.now,
        }
        demand = await demands.add(ctx.tx, body_id=1, **facts)
        for account in ("D2", "D3"):
            holder = (await holder_list.status_of(ctx, 1, account)).holder
            await demands.sign(ctx.tx, demand.id, holder, in_writing=True, signed_by=0, signed_at=ctx.now)
    for register, expected in (
        (RENUMBERED, {"D2 [钱示例]": "钱示例", "D2": "孙示例"}),
        (OLD, {"D2": "钱示例", "D3": "孙示例"}),
    ):
        await world.load(meeting, "record", register)
        async with world.operator() as ctx:
            assert {
                each.account: each.name for each in await demands.signatures_of(ctx.tx, demand.id)
            } == expected


async def test_a_new_meeting_file_is_read_against_the_list_that_is_loaded_for_it(world):
    await board(world)
    second = await board(world, RENUMBERED, recused=["D2"])
    assert (await terms(world, second)).proposals[0].recused == ("D2",)


@pytest.mark.parametrize("way", ["sheet", "card", "phone", "claim"])
async def test_a_record_date_holder_who_has_since_sold_can_still_be_linked(world, meeting, trustee, way):
    await world.open_voting(meeting)
    later = {
        key: getattr(sample, name) + timedelta(days=28)
        for key, name in (("starts", "STARTS"), ("voting_opens", "OPENS"), ("voting_closes", "CLOSES"))
    }
    await world.draft(register=SOLD, **later)
    seller = await world.user()
    if way == "sheet":
        codes = await export(trustee)
        assert len(codes) == 6
        await seller.say(codes["B"])
    elif way == "card":
        await look_up(trustee, "李样本")
        await trustee.press(trustee.last[-1].buttons[0][0].action)
        await seller.say(code_shown(trustee))
    elif way == "phone":
        await by_phone(seller, "8613800000002", "020022")
    else:
        await claim(seller)
        await trustee.press("claim-approve:1")
    await seller.say("/vote for confirm")
    assert (await world.votes(meeting))["1"] == {"for": 2500}
    async with world.operator() as ctx:
        progress = await holder_list.progress_of(ctx, 1)
    assert (progress.holders, progress.linked) == (6, 1)


async def test_a_meeting_drafted_in_chat_inherits_the_independent_directors_as_people(world):
    meeting = await board(world, independent=["D3"])
    await world.load(meeting, "early", RENUMBERED)
    async with world.operator() as ctx:
        rulebook = (await meetings.find(ctx.tx, meeting)).rulebook
        outline = defaults.outline("zhongke-board", rulebook, ctx.now.date())
        sitting = await defaults.for_security(ctx, outline, "990100")
        draft = await drafting.create_meeting(ctx, sitting, inherits=True)
    assert draft.details.independent == ("D2",)
    await world.load(draft.id, "record", OLD)
    assert (await terms(world, draft.id)).independent == ("D3",)


async def test_a_check_in_and_a_waiting_paper_do_not_pass_and_the_archive_verifies(world, meeting, trustee):
    await appoint(await world.holder(meeting, "B"), await world.user(), "Leave it all")
    async with world.operator() as ctx:
        await exclusions.recuse(ctx, meeting, "B", "2")
    await world.open_voting(meeting)
    world.clock.now = sample.STARTS
    async with trustee.context() as ctx:
        await check_in.check_in(ctx, meeting, [CheckIn(account="B"), CheckIn(account="A1")])
        await entering.enter(ctx, meeting, Transcript(item=fax("B", "for", ctx.now), reference="fax 1"))
    assert "papers that await confirmation (1)" in await preview(trustee, meeting, REASSIGNED)
    await world.load(meeting, "record", REASSIGNED)
    async with world.operator() as ctx:
        book = await check_in.check_in_book(ctx.tx, await meetings.find(ctx.tx, meeting))
        assert [seat.holder.name for _, seat in book.values()] == ["张示例"]
        assert await paper_ballots.how_many_wait(ctx.tx, meeting) == 0
    world.clock.advance(hours=12)
    await world.load(meeting, "closing", REASSIGNED)
    async with world.operator() as ctx:
        await announcing.announce(ctx, meeting)
    assert verify(Source("a.zip", await held.archived(world, meeting))).faults == []


async def test_a_link_from_the_first_release_keeps_to_its_person(tmp_path):
    path = unpack(RELEASES / "0.1.0.sql.xz", tmp_path / "old.db")
    with closing(sqlite3.connect(path)) as raw, raw:
        raw.execute("UPDATE register_entries SET name = '李样木' WHERE account = 'B' AND register_id > 1")
        raw.execute("UPDATE register_entries SET name = '王虚构', id_number = '' WHERE account = 'C'")
        raw.execute("UPDATE sqlite_sequence SET seq = 7 WHERE name = 'links'")
    async with open_database(path) as database:
        renamed, replaced = (User(World(database), each) for each in (3, 4))
        assert (await seats(renamed, 1), await seats(replaced, 1)) == ([("B", "李样木")], [])
        async with renamed.context() as ctx:
            assert [each.id for each in await links.of_person(ctx.tx, renamed.id)] == [2, 8]


async def test_the_preview_shows_changes_to_holders_whom_nobody_acts_for_yet(world, meeting, trustee):
    world.clock.now = sample.OPENS
    shown = await preview(trustee, meeting, UNNUMBERED)
    assert "张示例 (A1, A2) is split" in shown
    assert "a new exclusion must name every account" in shown
    assert "every account" not in await preview(trustee, meeting, sample.REGISTER)
    assert "number of 李样本 (B) to 王虚构" in await preview(trustee, meeting, REASSIGNED)
    assert "李样本 (B) is" not in await preview(trustee, meeting, SOLD)
