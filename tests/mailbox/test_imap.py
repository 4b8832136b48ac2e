"""Reading a real IMAP server."""

import asyncio
from contextlib import asynccontextmanager, suppress
from datetime import timedelta

import pytest

from bot.mailbox import polling
from bot.mailbox.polling import Poller, mailbox_tasks
from bot.operations.messaging_checks import check_mailbox
from bot.settings import Settings
from bot.usecases.mailbox import receiving
from tests.mailbox.delivering import stored
from tests.support import messaging, sample
from tests.support.dovecot import a_mail
from tests.support.running_bot import free_port

EARLY = sample.OPENS + timedelta(minutes=5, seconds=7)


@pytest.fixture
async def meeting(world, imap):
    meeting = await world.voting(contact_email=imap.address, form="remote", place=None)
    await messaging.set_up(world, "email")
    world.clock.now = sample.STARTS
    return meeting


async def poller(world, imap, **changes):
    settings = Settings(**imap.settings | changes)
    await mailbox_tasks(settings, world.database, world.clock)
    return Poller(settings, world.database, world.clock)


async def test_a_mail_takes_the_servers_time_and_is_acknowledged(world, imap, meeting):
    clerk = await world.staff(meeting, "organizer")
    imap.deliver(sample.NOTICE_DAY - timedelta(days=1), a_mail("去年的旧邮件"))
    imap.deliver(EARLY, a_mail(files={"表决票.pdf": b"%PDF-"}, Date="Mon, 1 Jan 2001 00:00:00 +0800"))
    assert await (await poller(world, imap)).poll() is None
    (mail,) = await stored(world, meeting)
    assert (mail.received_at, mail.content.files) == (EARLY, (("表决票.pdf", 5),))
    assert imap.search("UNSEEN") == [1]
    (answer,) = await messaging.take_queued(world)
    assert (answer.address, answer.content.headers["In-Reply-To"]) == (
        "li@example.com",
        mail.content.message_id,
    )
    assert all(
        each in answer.content.text for each in (mail.reference, "尚未计入", "09:20:07", "not yet counted")
    )
    assert "Mails waiting: 1" in await clerk.news()


async def test_junk_and_mail_that_someone_opened_are_read_but_not_sent_mail(world, imap, meeting):
    imap.deliver(EARLY, a_mail("opened"), flags=[rb"\Seen"])
    imap.deliver(EARLY, a_mail("junk"), folder="垃圾邮件")
    imap.deliver(EARLY, a_mail("ours"), folder="已发送")
    await (await poller(world, imap)).poll()
    assert [each.content.subject for each in await stored(world, meeting)] == ["opened", "junk"]


async def test_a_changed_uidvalidity_repeats_nothing_and_skips_nothing(world, imap, meeting):
    first, reader = a_mail("first"), await poller(world, imap)
    imap.deliver(EARLY, first, folder="Ballots")
    await reader.poll()
    with imap.client() as client:
        before = client.folder_status("Ballots")[b"UIDVALIDITY"]
        client.delete_folder("Ballots")
        imap.deliver(sample.STARTS, a_mail("second, under the first's UID"), first, folder="Ballots")
        assert client.folder_status("Ballots")[b"UIDVALIDITY"] != before
    await reader.poll()
    assert [each.received_at for each in await stored(world, meeting)] == [EARLY, sample.STARTS]
    assert len(await messaging.take_queued(world)) == 2


async def test_a_mail_that_cannot_be_stored_stays_unread_and_holds_up_no_other(
    world, imap, meeting, monkeypatch
):
    receive, reader = receiving.receive, await poller(world, imap)

    async def failing(ctx, address, arrival):
        stored = await receive(ctx, address, arrival)
        assert arrival.mail.subject != "first"
        return stored

    imap.deliver(EARLY, a_mail("first"), a_mail("second"))
    with monkeypatch.context() as patch:
        patch.setattr(receiving, "receive", failing)
        assert await reader.poll() == "failed"
    assert imap.search("UNSEEN") == [1]
    assert await reader.poll() is None
    assert [each.content.subject for each in await stored(world, meeting)] == ["second", "first"]


async def test_a_mail_over_the_limit_waits_with_its_headers(world, imap, meeting, monkeypatch):
    monkeypatch.setattr(polling, "MEGABYTE", 100)
    imap.deliver(EARLY, a_mail(files={"scan.jpg": bytes(9000)}))
    await (await poller(world, imap)).poll()
    (mail,) = await stored(world, meeting, state="waiting")
    assert (mail.content.subject, mail.content.gaps, imap.search("UNSEEN")) == ("表决票", ("too-large",), [1])
    assert "邮件过大" in (await messaging.take_queued(world))[0].content.text


async def test_a_server_that_is_down_at_the_close_holds_the_result_back(world, imap, meeting):
    trustee, down = await world.staff(meeting), await poller(world, imap, imap_port=free_port())
    await (await poller(world, imap)).poll()
    imap.deliver(sample.CLOSES, a_mail())
    world.clock.now = sample.CLOSES + timedelta(hours=1)
    for _ in range(5):
        assert await down.poll() == "unreachable"
    assert (await trustee.news()).count("the mail server does not answer") == 1
    assert "has not been read to its end" in await trustee.press(f"announce-ask:{meeting}")
    await (await poller(world, imap)).poll()
    assert "has been read" in await trustee.news()
    assert "still wait: 1" in await trustee.press(f"announce-ask:{meeting}")


@asynccontextmanager
async def wanting_an_id(port):
    """Dovecot behind a relay that, like 163's server, opens no folder until the client names itself."""

    async def relay(reader, writer):
        from_server, to_server = await asyncio.open_connection("127.0.0.1", port)

        async def answers():
            with suppress(OSError):
                while chunk := await from_server.read(65536):
                    writer.write(chunk)

        answering, named = asyncio.create_task(answers()), False
        with suppress(OSError):
            while line := await reader.readline():
                tag, command = line.split()[:2]
                named = named or command == b"ID"
                if command == b"SELECT" and not named:
                    writer.write(tag + b" NO SELECT Unsafe Login\r\n")
                else:
                    to_server.write(line)
        answering.cancel()
        to_server.close()
        writer.close()

    async with await asyncio.start_server(relay, "127.0.0.1", 0) as server:
        yield server.sockets[0].getsockname()[1]


async def test_a_server_that_wants_the_id_command_is_read(world, imap, meeting):
    imap.deliver(EARLY, a_mail())
    async with wanting_an_id(imap.port) as port:
        assert await (await poller(world, imap, imap_port=port)).poll() is None
    assert len(await stored(world, meeting)) == 1


async def test_doctor_names_the_cause_and_reads_nothing(world, imap, meeting, database_location):
    async def said(**changes):
        checks = await check_mailbox(Settings(database=database_location, **imap.settings | changes))
        return [
            (each.status, getattr(each.finding.figures.get("why"), "code", each.finding.code))
            for each in checks
        ]

    imap.deliver(EARLY, a_mail())
    assert await said() == [("ok", "mailbox.doctor.read"), ("warning", "mailbox.state.no-answers")]
    assert imap.search("UNSEEN") == [1]
    assert (await said(imap_password="wrong"))[0] == ("fault", "mailbox.trouble.login")
    assert (await said(imap_port=free_port()))[0] == ("fault", "mailbox.trouble.unreachable")
    assert (await said(imap_security="starttls"))[0][0] == "fault"
    assert (await said(imap_address="other@example.com"))[-1] == ("warning", "mailbox.doctor.unnamed")
