import pytest

from bot.readers.source import Source
from bot.readers.toml.meeting_file import read_meeting
from bot.store.tables.common import ledger
from bot.usecases.common.entries import BallotEntry, CorrectionEntry, DetailsEntry
from bot.usecases.common.paper_items import Transcript
from bot.usecases.paper_ballots import confirming, entering
from bot.usecases.paper_ballots.typed_papers import answers_from, channel_from
from rules.findings import Refused
from tests.support import sample


async def test_a_paper_counts_only_once_a_second_person_confirms_it(room):
    room.at("11:00")
    await room.ballot("B", "10:30", "1同意 2反对")
    assert await room.votes() == {}
    assert "need someone else" in await room.open(room.clerk, "Papers to confirm")
    assert not any(label.startswith("Confirm") for label in room.clerk.labels)
    with pytest.raises(Refused, match="same-person"):
        async with room.clerk.context() as ctx:
            await confirming.confirm(ctx, room.id, [1])
    assert "1 paper waits" in await room.trustee.news()

    read = await room.confirm()
    assert "Ballot (fax), received 9 Oct 2026 10:30" in read
    assert "Counts on proposal 1, 2, with 2,500 votes." in read
    assert await room.world.votes(room.id) == {"1": {"for": 2500}, "2": {"against": 2500}}
    assert "is not waiting" in await room.trustee.tap("Confirm 1 paper")
    (entry,) = await room.world.entries(room.id, BallotEntry)
    assert (entry.paper.entered_by, entry.by) == (room.clerk.id, room.trustee.id)
    assert await room.cast(await room.world.holder(room.id, "B"), "B", "against") == {
        "1": "duplicate",
        "2": "duplicate",
    }


@pytest.mark.parametrize(
    ("channel", "received", "says"),
    [
        ("By fax", "09:14", "Ballots count if received from 9 Oct 2026 09:15"),
        ("By e-mail", "15:01", "outside the voting hours"),
        ("By post or by hand", "15:00", "Counts on proposal"),
        ("Cast in the room", "13:59", "On-site ballots count from 9 Oct 2026 14:00"),
        ("Cast in the room", "15:30", "Counts on proposal"),
    ],
)
async def test_only_on_site_ballots_have_the_rooms_hours(room, channel, received, says):
    room.at("16:00")
    await room.ballot("B", received, "for", channel)
    assert says in await room.confirm()
    assert await room.votes() == ({"for": 2500} if "Counts" in says else {})


async def test_a_time_in_the_future_is_refused_and_asked_again(room):
    room.at("11:00")
    await room.open(room.clerk, "Enter papers")
    shown = await room.fill(room.clerk, "[One ballot]", "[fax]", "B", "11:01")
    assert "no later than 9 Oct 2026 11:00" in shown
    assert "Type the marks" in await room.clerk.say("11:00")


async def test_a_confirmation_is_refused_when_its_effect_has_changed(room):
    room.at("11:00")
    await room.ballot("B", "10:30", "for")
    await room.open(room.trustee, "Papers to confirm")
    await room.vote("B", "against")
    assert "has changed since you read" in await room.trustee.tap("Confirm 1 paper")
    assert "displaces the ballot of 9 Oct 2026 11:00" in await room.confirm()


async def test_a_rejected_paper_never_reaches_the_ledger_and_frees_the_announcement(room):
    room.at("16:00")
    await room.ballot("B", "10:30", "for")
    assert "1 paper still waits" in await room.trustee.press(f"announce-ask:{room.id}")
    await room.open(room.trustee, "Papers to confirm")
    await room.fill(room.trustee, "[Reject 1]", "No signature")
    assert "rejected by Trustee: No signature" in await room.clerk.news()
    assert await room.world.entries(room.id, BallotEntry) == []
    assert "not announced yet" in await room.trustee.press(f"announce-ask:{room.id}")


async def test_a_sheet_is_entered_whole_or_not_at_all_and_only_once(room):
    room.at("16:00")
    sheet = "证券账户,议案编号,表决意见,收到时间,投票方式\n"
    sheet += "B,2,反对,2026-10-09 10:00,传真\nB,总议案,同意,2026-10-09 10:00,传真\n"
    sheet += "C,1,,2026-10-09 14:30,\nC,1,同意,2026-10-09 14:30,\n"
    await room.open(room.clerk, "Enter papers")
    await room.clerk.tap("Sheet of ballots", "Cast in the room")
    shown = await room.clerk.upload(
        "b.csv", f"{sheet}Z,1,同意,2026-10-09 10:00,\nD,1,同意,2026-10-10 10:00,\n".encode()
    )
    assert "b.csv, row 6: Account Z" in shown
    assert "row 7: 10 Oct 2026 10:00 (Beijing time) is in the future" in shown
    assert "“飞鸽” is not a channel" in await room.clerk.upload(
        "b.csv", sheet.replace("传真", "飞鸽").encode()
    )
    assert "3 papers entered" in await room.clerk.upload("b.csv", sheet.encode())
    await room.clerk.tap("Sheet of ballots", "Cast in the room")
    assert "nothing that is not entered already" in await room.clerk.upload("b.csv", sheet.encode())
    assert "Does not count on proposal 1: an earlier ballot stands. (Article 32)" in await room.confirm()
    assert await room.world.votes(room.id) == {
        "1": {"for": 2500, "void": 1200},
        "2": {"against": 2500, "uncast": 1200},
    }
    await room.open(room.clerk, "Enter papers")
    await room.clerk.tap("Sheet of ballots", "Cast in the room")
    assert "nothing that is not entered already" in await room.clerk.upload("b.csv", sheet.encode())


async def test_a_mandate_confirmed_after_its_proxys_ballot_brings_it_to_life(room):
    room.at("11:00")
    holder = await room.world.holder(room.id, "B")
    await room.ballot("B", "10:30", "for", proxy="赵代理")
    assert "beyond the proxy's authority. (Article 23)" in await room.confirm()
    await room.mandate("B", "赵代理", "2026-10-08 14:00")
    read = await room.confirm()
    assert "now counts on proposal 1, 2" in read
    assert "999999199001010033" not in read
    assert await room.votes() == {"for": 2500}
    assert "Mandate to 赵代理" in await holder.news()
    assert await room.cast(holder, "B", "against") == {"1": "duplicate", "2": "duplicate"}


async def test_a_mandate_lodged_within_24_hours_gives_no_power(room):
    await room.mandate("B", "赵代理", "2026-10-08 14:01")
    assert "came after 8 Oct 2026 14:00 (Beijing time)" in await room.confirm()
    assert "must have been lodged by 8 Oct 2026 14:00" in await room.check_in("B", "赵代理")


async def test_a_holder_revokes_a_paper_mandate_and_a_correction_does_not_restore_it(room):
    holder = await room.world.holder(room.id, "B")
    await room.mandate("B", "赵代理")
    await room.confirm()
    await holder.press(f"proxies:{room.id}")
    await holder.tap("Revoke")
    await holder.press(holder.last[0].buttons[0][0].action)
    room.at("11:00")
    await room.open(room.clerk, "Enter papers")
    await room.fill(
        room.clerk, "[Correct a slip]", "B", "[Correct entry]", "Wrong mark", "[Enter a replacement]"
    )
    await room.fill(
        room.clerk,
        "B",
        "赵代理",
        "[Leave out]",
        "2026-10-08 10:00",
        "against",
        "no",
        "2026-10-09",
        "[Submit]",
    )
    assert "was revoked at 9 Oct 2026 09:15" in await room.confirm()
    assert "beyond the proxy's authority" in await room.ballot("B", "10:30", "against", proxy="赵代理")
    assert "Revoked" in await holder.press(f"proxies:{room.id}")


async def test_a_ballot_entered_under_the_wrong_account_is_struck_and_replaced(room):
    room.at("11:00")
    wronged = await room.vote("C", "against")
    await room.ballot("C", "10:30", "for")
    await room.confirm()
    await wronged.news()
    await room.open(room.clerk, "Enter papers")
    await room.fill(
        room.clerk, "[Correct a slip]", "C", "[Correct entry]", "It is fund D's", "[Enter a replacement]"
    )
    await room.fill(room.clerk, "[fax]", "D", "10:30", "for", "[Submit]")
    assert await room.votes() == {"for": 1200}
    await room.confirm()
    assert await room.votes() == {"for": 800, "against": 1200}
    assert len(await room.world.entries(room.id, BallotEntry)) == 3
    assert [each.reason for each in await room.world.entries(room.id, CorrectionEntry)] == ["It is fund D's"]
    told = await wronged.news()
    assert "struck out" in told
    assert "now counts on proposal 1, 2" in told
    assert "二号" not in told


async def test_striking_a_ballot_gives_the_vote_back(room):
    room.at("11:00")
    await room.ballot("B", "10:30", "for")
    await room.confirm()
    await room.open(room.clerk, "Enter papers")
    await room.fill(
        room.clerk, "[Correct a slip]", "B", "[Correct entry]", "Another meeting's", "[Only strike]"
    )
    assert "its correction is waiting" in await room.fill(room.clerk, "[Correct entry]", "Again")
    await room.confirm()
    await room.vote("B", "against")
    assert await room.votes() == {"against": 2500}


async def test_an_electronic_ballot_cannot_be_struck(room):
    await room.vote("B", "for")
    async with room.clerk.context() as ctx:
        last = (await ledger.head(ctx.tx, room.id)).seq
        with pytest.raises(Refused, match="unstrikable"):
            await entering.enter(ctx, room.id, Transcript(strikes=last, reason="Asked to"))


async def test_a_written_request_from_a_tenth_ends_an_objection_procedure(room_under):
    room = await room_under(
        "weiming-bond", procedure="objection", form="remote", voting_opens=sample.NOTICE_DAY
    )
    room.at("11:00")
    await room.ballot("C", "10:30", "终止")
    assert "request to end the objection procedure. (Article 7.2.2)" in await room.confirm()
    assert (await room.world.entries(room.id, DetailsEntry))[-1].meeting.terminated == room.world.clock()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("同意", {"1": "for", "2": "for"}),
        ("同意，废票", {"1": "for", "2": "spoiled"}),
        ("议案２：反对；1 = 弃权", {"1": "abstain", "2": "against"}),
        ("1 for, 2 against", {"1": "for", "2": "against"}),
        ("all=for 2=against", {"1": "for", "2": "against"}),
        ("2.反对", {"2": "against"}),
        ("1=for 1=against", None),
        ("3=for", None),
        ("for for for", None),
        ("1=fro", None),
    ],
)
def test_marks_are_read_as_typed_or_refused(typed, meant):
    sitting = read_meeting(Source("meeting.toml", sample.meeting_file()))
    if meant:
        assert answers_from(typed, sitting) == meant
    else:
        with pytest.raises(Refused):
            answers_from(typed, sitting)


@pytest.mark.parametrize("typed", ["onsite", "现场", "现场投票", "会场", "線下", "本人现场出席", "In person"])
def test_a_typed_channel_is_the_room_by_the_words_that_a_sheet_may_use(typed):
    assert channel_from(typed) == "onsite"


@pytest.mark.parametrize("typed", ["非现场", "现场及网络"])
def test_a_typed_channel_that_is_not_only_the_room_is_asked_again(typed):
    with pytest.raises(Refused, match=r"paper\.typed\.channel"):
        channel_from(typed)
