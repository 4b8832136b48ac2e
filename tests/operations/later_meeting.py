"""A second bond's meeting for a release's database. It writes to each table that 0.1.0 did not have."""

from datetime import date, timedelta

from yarl import URL

from bot.operations.time_stamping import request_stamp
from bot.readers.source import Source
from bot.readers.toml.meeting_file import read_meeting
from bot.store.tables import mailbox, planning, proofs
from bot.store.tables.channels import telegram_bot
from bot.store.tables.common import meetings
from bot.usecases.broadcasts import inviting
from bot.usecases.common.entries import BallotEntry
from bot.usecases.common.seats import seat_of
from bot.usecases.counting.quorum import note_call
from bot.usecases.messaging import agreeing, opting_out
from bot.usecases.onsite import questions
from bot.usecases.people import staffing
from bot.usecases.planning import drafting, own_rulebooks
from bot.usecases.proofs.keeping import meeting_key, proof_for_code
from bot.usecases.public_page.managing import switch_page
from bot.usecases.safeguards import disputes
from tests.mailbox.delivering import ADDRESS, deliver, note_read
from tests.records import held
from tests.safeguards.steps import strike
from tests.support import sample
from tests.support.dovecot import a_mail
from tests.support.time_stamping import authority
from tests.web import entering
from tests.web.entering import FAMILY, LI, WANG, ask_text, enter, entered

MEETING = BODY = 2
QIAN = "057891"
REGISTER = entering.REGISTER.replace(b"phone", b"phone,email").replace(
    b"800000003", b"800000003,zhao@example.com"
)
SETTINGS = {"operator": "示例证券股份有限公司", "limit_visitors": 100}
_VOTES_SO_FAR = {"1": {"for": 3500, "against": 1500}, "2": {"for": 5000}}

_RULEBOOK = """
extends = "bond-exchange-model"
title = "样本转债持有人会议规则"
[matters.general]
thresholds = [{ share = "3/4", of = "attending", inclusive = true, article = "31" }]
"""


async def hold_until_mid_vote(site):
    """Gives the cookies and receipt of 王, who has voted, and the code texted to 钱, who has not."""
    world = site.world
    await _convene(world)
    trustee, clerk, lawyer, leaver = [
        await world.staff(MEETING, role, "zh") for role in ("trustee", "organizer", "lawyer", "organizer")
    ]
    async with trustee.context() as ctx:
        await agreeing.agree(ctx, MEETING)
        await staffing.remove_staff(ctx, BODY, leaver.id)
    await world.open_voting(MEETING, REGISTER)
    async with world.operator() as ctx:
        await inviting.confirm(ctx, MEETING, "sms", (await inviting.preview(ctx, MEETING, "sms")).code)
    await world.tick()
    unused = await _code_texted_to(site, "13800000004")

    wang = await entered(site, await _code_texted_to(site, FAMILY), WANG)
    await wang.say("/vote for confirm")
    await ask_text(li := await site.client(), FAMILY)
    texted = await site.gateway.text_to(f"+86{FAMILY}", "code")
    assert await enter(li, texted["params"]["code"], LI, phone=FAMILY) is None
    await li.say("/vote against confirm")
    async with clerk.context() as ctx:
        await disputes.dispute_for(ctx, MEETING, "A100000002")
    await strike(trustee, lawyer)

    await deliver(world, a_mail(sender="赵示例 <zhao@example.com>", files={"表决票.jpg": b"a picture"}))
    await note_read(world)
    await clerk.say("/mail")
    await clerk.tap("表决票", "录入为表决票", "名称相符")
    await clerk.say("1反对 2同意")
    await clerk.press(clerk.last[-1].buttons[0][0].action)
    await trustee.press(f"papers-waiting:{MEETING}")
    await trustee.tap("确认 1 份材料")

    await _fill_small_tables(world)
    assert await world.votes(MEETING) == _VOTES_SO_FAR
    receipt = (await world.entries(MEETING, BallotEntry))[0].code
    async with world.operator() as ctx:
        return {
            "now": ctx.now.isoformat(),
            "cookies": {each.key: each.value for each in wang.http.cookie_jar},
            "code": unused,
            "key": await meeting_key(ctx, MEETING),
            "receipt": receipt,
            "signed_receipt": (await proof_for_code(ctx, MEETING, receipt, receipt_only=True))[0],
        }


async def finish(site, kept):
    """From what `hold_until_mid_vote` gave. Gives the archive."""
    wang = await site.client()
    wang.http.cookie_jar.update_cookies(kept["cookies"], URL(site.url))
    assert await wang.open_session()
    await wang.news()
    assert kept["receipt"] in await wang.say("/vote against confirm")  # the first ballot stands
    qian = await entered(site, kept["code"], QIAN)
    await qian.say("/vote against confirm")
    site.clock.now = sample.CLOSES + timedelta(hours=1)
    await note_read(site.world)
    await held.conclude(site.world, MEETING, REGISTER)
    return await held.archived(site.world, MEETING)


async def _convene(world):
    world.clock.now = sample.NOTICE_DAY
    file = sample.meeting_file(
        "own.toml",
        security_code="990002",
        security_name="样本转债",
        record_date=sample.RECORD_DATES["weiming-bond"],
        contact_email=ADDRESS,
        form="remote",
        place=None,
    )
    async with (await world.staff(1)).context() as ctx:
        await own_rulebooks.save(ctx, Source("own.toml", _RULEBOOK.encode()))
    async with world.operator() as ctx:
        rulebooks = await own_rulebooks.stored_rulebooks(ctx)
        await drafting.create_meeting(ctx, read_meeting(Source("meeting.toml", file), rulebooks=rulebooks))
    await world.load(MEETING, "early", REGISTER)
    async with world.operator() as ctx:
        await drafting.publish(ctx, MEETING, disclosed=True)


async def _code_texted_to(site, phone):
    return (await site.gateway.text_to(f"+86{phone}", "invitation"))["params"]["link"].partition("#")[2]


async def _fill_small_tables(world):
    async with world.operator() as ctx:
        away = await seat_of(ctx.tx, await meetings.find(ctx.tx, MEETING), "B100000005")
        await note_call(ctx, MEETING, away.holder.key, "下午再联系")
        await questions.note(ctx, MEETING, "remark", "赵示例", "请回电 13800000003")
        await opting_out.choose_for(ctx, "13800000003", wanted=False)
        await switch_page(ctx, 1, on=False)
        await planning.save_make_up_days(ctx.tx, BODY, [date(2030, 2, 9)])
        await mailbox.add_uid(ctx.tx, ADDRESS, "INBOX", 1, 1)
        await mailbox.waive(ctx.tx, MEETING, ctx.now)
        await telegram_bot.save(ctx.tx, telegram_bot.KnownBot(123456, "example_bot"))
        signed = await proofs.find_checkpoint(ctx.tx, 1)
    async with authority() as address:
        stamp, _ = await request_stamp(address, signed.note.encode())
    async with world.operator() as ctx:
        await proofs.save_stamp(ctx.tx, signed, stamp)
