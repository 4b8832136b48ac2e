import asyncio
import re
from datetime import date

import pytest

from bot.cli.main import run
from bot.documents.archive import checks
from bot.documents.archive.opening import open_archive
from bot.documents.archive.verifying import verify
from bot.documents.count_files import read_export, zipped
from bot.documents.holders_copies import inspection_copy
from bot.i18n import Translator
from bot.readers.ballots.vote_files import read_ballots
from bot.readers.source import Source
from bot.store.tables.common import meetings
from bot.usecases.amendments.mandate_changes import carry_over
from bot.usecases.common.entries import CheckInEntry, MandateEntry
from bot.usecases.common.ledger import change_details
from bot.usecases.records.exporting import gather_meeting_records
from rules.register import Register
from tests.records import held
from tests.support import sample
from tests.support.companies import BOARD, ELECTION, SHAREHOLDERS
from tests.voting.test_elections import ISSUE, PLAIN

KINDS = ("notice", "mandates", "sign-in", "announcement", "minutes")
MANDATE = {"lodged": sample.OPENS, "valid_until": date(2026, 10, 9), "discretion": False}


async def shareholders(world):
    """A (5,000) and B (2,500) are large. C (1,200) is a nominee, and E (400 of 10,000) the small investor."""
    register = sample.REGISTER.replace(b",800,", b",900,").replace(b",500,", b",400,")
    proposals = [PLAIN | {"recused": ["B"]}, *ISSUE, ELECTION]
    meeting = await world.voting(**SHAREHOLDERS, register=register, proposals=proposals, nominees=["C"])
    await held.write(world, meeting, CheckInEntry, account="A1", attendee="张示例")
    terms = {"agent": "赵代理", "instructions": {"2.01": "for"}, "allocations": {"3.02": 5000}}
    await held.write(world, meeting, MandateEntry, account="B", **terms, **MANDATE)
    await held.ballot(
        world, meeting, "A1", {"1": "against", "2.01": "for", "3": "for"}, amounts={"3": {"3.01": 10000}}
    )
    await held.ballot(
        world, meeting, "B", {"2.01": "for", "3": "for"}, amounts={"3": {"3.02": 5000}}, agent="赵代理"
    )
    await held.ballot(world, meeting, "C", {"1": "for"}, amounts={"1": {"for": 700, "against": 500}})
    await held.ballot(world, meeting, "D", {"3": "for"}, amounts={"3": {"3.02": 1000, "3.03": 801}})
    amounts = {"3": {"3.01": 500, "3.03": 300}}
    await held.ballot(world, meeting, "E", {"1": "for", "3": "for"}, "EEEEE-00000", amounts=amounts)
    await held.conclude(world, meeting)
    return meeting


async def board(world, *linked):
    """A to E come, F attends through A, and G through H, who votes remotely. I is absent."""
    proposals = [
        *BOARD["proposals"],
        {"id": "3", "title": "Guarantee", "recused": list("ABCDEF")},
        {"id": "4", "title": "Budget", "deferred_by": ["G", "H"]},
    ]
    meeting = await world.voting(**BOARD | {"proposals": proposals})
    directors = [await world.holder(meeting, each) for each in linked]
    for account in "ABCDE":
        await held.write(world, meeting, CheckInEntry, account=account, attendee=f"董事{account}")
        await held.ballot(
            world, meeting, account, dict.fromkeys("12", "against" if account == "E" else "for")
        )
    answers = dict.fromkeys("1234", "for")
    await held.ballot(world, meeting, "H", answers)
    for giver, agent in (("F", "董事A"), ("G", "董事H")):
        await held.write(
            world, meeting, MandateEntry, account=giver, agent=agent, instructions=answers, **MANDATE
        )
        await held.ballot(world, meeting, giver, answers, agent=agent)
    await held.conclude(world, meeting)
    return meeting, *directors


async def text(world, meeting, kind, language="en"):
    return held.text_of(await held.document(world, meeting, kind, language))


async def test_the_announcement_has_the_election_the_separate_count_and_the_flag(world):
    shown = await text(world, await shareholders(world), "announcement")
    assert re.search(r"Not passed: proposal 1, 2.02, 2.03, 3\..*47", shown)
    assert "3.01 | 甲候选 | 10,500 | 105.0000% | 500 | 125.0000% | Elected" in shown
    assert (
        "3.02 | 乙候选 | 5,000 | 50.0000% | 0 | 0.0000% | Not elected" in shown
    )  # half is not more than half
    assert "甲候选 elected. Seats left unfilled: 1" in shown
    assert "Small investors, of their 400 votes attending: For 400" in shown
    assert "Recused as related: 李样本, with 2,500 votes" in shown
    assert "Against | 2 | 5,500" in shown
    assert shown.count("Proposal 2.00: Issue of shares") == 1


async def test_the_notice_has_candidates_and_a_blank_cumulative_ballot(world):
    meeting = await shareholders(world)
    tables = held.tables_of(await held.document(world, meeting, "notice"))
    assert [row[0] for row in tables[1][1:]] == ["1", "2.00", "2.01", "2.02", "2.03"]
    assert tables[0][0][-1] == "Particulars"
    assert tables[2][:2] == [["No.", "Candidate", "Votes given"], ["3.01", "甲候选", ""]]
    assert "3.02 | 乙候选 | 5,000" in await text(world, meeting, "mandates")


async def test_the_workbooks_lines_add_up_to_the_result(world):
    book = await held.document(world, await shareholders(world), "workbook")
    lines = [
        (each["Account"], each["Counted as"], each["Votes counted"])
        for each in held.sheet_of(book, "Ballots")
    ]
    assert [each[1:] for each in lines if each[0] == "C"] == [("For", 700), ("Against", 500)]
    assert [each[1:] for each in lines if each[0] == "D"] == [("Abstain", 900), ("Abstain", 0)]
    assert [each["Votes"] for each in held.sheet_of(book, "Elections")] == [10500, 5000, 300]


async def test_an_archive_with_an_election_verifies_and_a_receipt_names_no_candidate(world):
    meeting = await shareholders(world)
    packed = await held.archived(world, meeting)
    found = verify(Source("a.zip", packed), receipt="EEEEE-00000")
    assert found.faults == []
    assert {each.proposal for each in found.receipt} == {"1", "3"}

    async with world.operator() as ctx:
        entries = (await gather_meeting_records(ctx, meeting)).entries
    result = entries[len(entries)]
    assert result.elected == {"3": ["3.01"]}
    wrong = result.model_copy(update={"elected": {"3": ["3.01", "3.02"]}})
    files = held.unzipped(packed)
    edited = zipped(files | {"ballots.csv": files["ballots.csv"].replace(b",10000", b",9000")})
    with open_archive(Source("a.zip", edited), 1) as (_, opened):
        faults = [
            *checks.check_result(opened, wrong, found.count),
            *checks.check_tables(opened, entries, found.sitting.meeting, Register([])),
        ]
    assert [each.figures for each in faults] == [{"proposal": "3"}, {"name": "ballots.csv"}]


async def test_board_minutes_name_each_director_and_show_referral_and_deferral(world):
    (meeting,) = await board(world)
    shown = await text(world, meeting, "minutes")
    assert "董事F | By proxy: 董事A; absent from proposal 2" in shown
    assert "董事I (independent) | Absent" in shown
    assert "For | 5 | 董事B, 董事C, 董事D, 董事G, 董事H" in shown
    assert "referred to the shareholders. Unrelated directors attending: 2" in shown
    assert "deferred, at the request of 董事G, 董事H" in shown
    assert "1 | 董事A | In person | 董事F" in await text(world, meeting, "sign-in")


@pytest.mark.parametrize(
    ("language", "foreign"),
    [("en", r"\bbonds?\b|yuan|trustee|bondholder"), ("zh_Hans", "债|面值|受托管理人")],
)
@pytest.mark.parametrize("body", [shareholders, board])
async def test_no_company_document_speaks_of_bonds(world, body, language, foreign):
    meeting = await body(world)
    foreign += "|record date|登记日|持有人" if body is board else ""
    for kind in KINDS:
        shown = await text(world, meeting[0] if body is board else meeting, kind, language)
        assert re.findall(f".*(?:{foreign}).*", shown, re.IGNORECASE) == [], kind


async def test_directors_sign_dissent_or_are_deemed_to_agree(world):
    meeting, agreeing, dissenting, absent = await board(world, "B", "E", "I")
    lawyer = await world.staff(meeting, "lawyer")
    assert "Please read the minutes" in await agreeing.news()
    await agreeing.tap("Read the minutes")
    assert "Fifth meeting" in held.text_of(agreeing.attachment.content)
    await agreeing.tap("Sign", "Yes, sign")
    assert "already signed" in await agreeing.tap("Yes, sign")
    await dissenting.news()
    await dissenting.tap("Sign with a dissent")
    await dissenting.say("=投资回报测算不足")
    await dissenting.tap("Yes, sign")
    assert "投资回报测算不足" in await lawyer.news()

    assert "Please read the minutes" not in await absent.news()
    for outsider in (absent, lawyer):
        for action in ("signoff-read", "signoff-check", "signoff-dissent"):
            assert "Only a director who attended" in await outsider.press(f"{action}:{meeting}")
    assert "董事" not in await absent.press(f"signoff-list:{meeting}")

    shown = await text(world, meeting, "minutes")
    assert "董事B | Signed (online" in shown
    assert re.search("董事E . Signed with a dissent.*=投资回报测算不足", shown)
    assert shown.count("so is deemed to agree") == 6
    packed = await held.archived(world, meeting)
    found = verify(Source("a.zip", packed))
    assert found.faults == []
    assert re.search(
        f"E,董事E,dissent,'=投资.*{found.digest}", held.unzipped(packed)["signoffs.csv"].decode()
    )


async def test_a_signature_on_paper_is_entered_at_the_command_line(world, database_path, monkeypatch, capsys):
    (meeting,) = await board(world)
    monkeypatch.setenv("BONDVOTE_DATABASE", str(database_path))
    command = ["--lang", "en", "meeting", "sign-off", str(meeting), "--for"]
    assert await asyncio.to_thread(run, [*command, "董事C", "--dissent", "Too dear"]) == 0
    assert "董事C: Signed with a dissent (on paper" in capsys.readouterr().out
    assert await asyncio.to_thread(run, [*command, "I"]) != 0


async def test_a_changed_election_lapses_its_allocation_and_the_minutes_say_whose_doing_it_was(world):
    meeting_id = await world.published(**SHAREHOLDERS, proposals=[PLAIN, ELECTION])
    terms = {"agent": "赵代理", "instructions": {"1": "for"}, "allocations": {"3.03": 5000}}
    await held.write(world, meeting_id, MandateEntry, account="B", **terms, **MANDATE)
    async with world.operator() as ctx:
        meeting = await meetings.find(ctx.tx, meeting_id)
        plain, election = meeting.details.proposals
        fewer = (plain, election.model_copy(update={"candidates": election.candidates[:2]}))
        changed = await change_details(
            ctx, meeting, meeting.details.model_copy(update={"proposals": fewer}), "supplement"
        )
        await carry_over(ctx, meeting.details, changed, 1)
    restated = (await world.entries(meeting_id, MandateEntry))[-1]
    assert (restated.instructions, restated.allocations) == ({"1": "for"}, {})
    await world.open_voting(meeting_id)
    shown = await text(world, meeting_id, "minutes")
    assert "change to the agenda ended the instruction of 李样本 on 3.03" in shown
    assert "struck out" not in shown


async def test_a_reconvened_notice_states_the_run_of_each_proposal(world):
    proposals = [PLAIN | {"inquorate_before": 2}, {"id": "2", "title": "New"}]
    shown = await text(world, await world.draft(proposals=proposals), "notice")
    assert "Proposal 1: The last 2 meetings on these matters missed the quorum" in shown


async def test_the_split_of_a_nominee_named_by_its_second_account_reads_back(world):
    meeting = await world.voting(**SHAREHOLDERS, nominees=["A2"])
    await held.ballot(world, meeting, "A1", {"1": "for"}, amounts={"1": {"for": 700, "against": 500}})
    async with world.operator() as ctx:
        export = await read_export(ctx.tx, meeting, ctx.now)
    ballots = Source("ballots.csv", b"".join(export.files()["ballots.csv"]))
    read = read_ballots(ballots, export.records.meeting.sitting)
    assert [(each.choice, each.votes) for each in read] == [("for", 700), ("against", 500)]


async def test_an_inspection_copy_has_no_part_of_what_check_in_took(world):
    meeting = await world.voting(**SHAREHOLDERS)
    came = {"attendee": "钱代表", "id_number": "E12345678", "address": held.ADDRESS}
    await held.write(world, meeting, CheckInEntry, account="E", **came)
    await held.conclude(world, meeting)
    async with world.operator() as ctx:
        copy = inspection_copy(
            Translator("en"), await gather_meeting_records(ctx, meeting), lambda each: each[-4:]
        )
    files = held.unzipped(copy.content)
    shown = "".join(held.text_of(content) for name, content in files.items() if name.endswith(".docx"))
    assert "钱代表 | *** | ***" in shown
    assert not any(name.endswith((".jsonl", ".csv")) for name in files)
