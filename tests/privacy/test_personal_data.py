import io
import zipfile
from hashlib import sha256

import pytest

from bot.documents.holders_copies import inspection_copy
from bot.i18n import Translator
from bot.readers.formats.file_types import picture_type
from bot.store.tables.common import ledger, operator
from bot.usecases.common.entries import MinuteEntry
from bot.usecases.people import claims
from bot.usecases.records import inspecting
from bot.usecases.records.exporting import records_for_holder
from bot.wording.common import mask_id
from tests.people.steps import SCAN, by_phone, claim
from tests.records import held
from tests.support import sample
from tests.support.world import text_of

OWN, OTHER, OTHER_NUMBER = "A100000001", "B200000002", "180000000002"
LONG_ACCOUNTS = sample.REGISTER.replace(b"A1,", f"{OWN},".encode()).replace(b"\nB,", f"\n{OTHER},".encode())


def every_word(packed):
    """Of the Word and Excel files in a zip."""
    parts = (part for each in held.unzipped(packed).values() for part in held.unzipped(each).values())
    return b"".join(parts).decode(errors="replace")


async def test_the_ledger_holds_no_id_number_or_address_but_the_documents_do(world):
    meeting_id = await held.announced(world)
    async with world.operator() as ctx:
        written = "".join(each.content for each in await ledger.after(ctx.tx, meeting_id))
    for secret in (held.PROXY_ID, held.ADDRESS, sha256(held.PROXY_ID.encode()).hexdigest()):
        assert secret not in written
    book = held.text_of(await held.document(world, meeting_id, "sign-in", "zh_Hans"))
    assert f"赵代理 | {held.PROXY_ID} | {held.ADDRESS}" in book
    assert f"代理人{held.PROXY_ID}的资格" in held.text_of(await held.document(world, meeting_id, "minutes"))


async def test_an_inspection_copy_shows_only_the_readers_account_and_receipt_code(world):
    meeting_id = await world.voting(register=LONG_ACCOUNTS)
    await held.ballot(world, meeting_id, OWN, {"1": "for"}, "AAAAA-11111")
    await held.ballot(world, meeting_id, OTHER, {"1": "against"}, "BBBBB-22222")
    remark = f"账户{OTHER.lower()}（一码通{OTHER_NUMBER}）的回执是BBBBB-22222"
    await held.write(world, meeting_id, MinuteEntry, topic="remark", name="钱经理", text=remark)
    await held.conclude(world, meeting_id, LONG_ACCOUNTS)
    async with world.operator() as ctx:
        request = await inspecting.enter_request(ctx, meeting_id, "A2", "表决票")  # the same holder's
        await inspecting.answer_request(ctx, request.id, "records")
        records = await records_for_holder(ctx.tx, meeting_id, ctx.now, request.holder)
    words = every_word(inspection_copy(Translator("zh_Hans"), records, mask_id).content)
    assert [each for each in (OWN, "AAAAA-11111", "B********2", "李样本") if each not in words] == []
    assert [each for each in (OTHER, OTHER.lower(), OTHER_NUMBER, "BBBBB-22222") if each in words] == []


async def test_the_notice_names_the_operator_on_the_screen_that_asks(world):
    await world.published()
    async with world.operator() as ctx:
        await operator.save(ctx.tx, operator.Operator("示例证券股份有限公司", "010-00000000"))
    user = await world.user(language="zh_Hans")
    asks_for_photo = (await claim(user))[2]
    await by_phone(user, "+8613800000002", "020022")
    asks_for_ending = next(text_of([each]) for each in user.screens if "6 位" in text_of([each]))
    for asked in (asks_for_photo, asks_for_ending):
        assert asked.startswith("个人信息告知：示例证券股份有限公司")
        assert asked.split("\n")[0].endswith("010-00000000。")


def ofd():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        file.writestr("OFD.xml", "<ofd:OFD/>")
    return packed.getvalue()


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (SCAN, "pdf"),
        (ofd(), "ofd"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF\0\xff\xda\0\x08...\xff\xd9 what a phone adds", "jpg"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic\0\0\0\x21meta", "heic"),
        (b"\xff\xd8\xff" + bytes(100), None),
        (b"%PDF-" + bytes(100), None),
        (b"<html><script></script>%PDF-1.4 %%EOF", None),
        (ofd().replace(b"OFD.xml", b"run.exe"), None),
        (b"PK\3\4 cut short", None),
    ],
)
def test_a_file_is_told_by_its_content(content, kind):
    assert picture_type(content) == kind


async def test_a_claim_takes_only_a_picture_and_only_so_much_from_strangers(world, monkeypatch):
    await world.published()
    monkeypatch.setattr(claims, "MEGABYTE", 100)
    monkeypatch.setattr(claims, "_MOST_MEGABYTES_IN_ALL", 35)

    async def send(user, content, name="photo.jpg"):
        await user.press("claim-bond:1")
        await user.say("B")
        await user.say("李样本")
        return await user.upload(name, content)

    large, first, second = SCAN.ljust(1000), await world.user(), await world.user()
    assert "kind of file" in await send(first, bytes(500))
    await send(first, large, "wx_camera")
    await send(first, large)
    assert "20 MB at most" in await send(first, SCAN)
    await send(second, large)
    assert "Too many documents" in await send(second, large)
    async with world.operator() as ctx:
        assert [each.file_type for each in await claims.claims_of(ctx, 1)] == ["pdf"] * 3
        await claims.reject(ctx, 1, "看不清")
    assert "Too many documents" not in await send(second, large)
