import pytest

from bot.contacts.mobiles import mobiles_in
from bot.readers.registers.overview import Reachable, reachable
from bot.readers.registers.registers import read_register
from bot.readers.source import Source
from bot.store.engine.database import open_database
from bot.store.tables.registers import contacts
from bot.store.tables.registers.contacts import Contact
from bot.usecases.common.digests import register_digest
from tests.operations.old_release import RELEASES, unpack

ONE, TWO = "+8613800000002", "+8613900000009"

REGISTER = """证券账户号码,持有人名称,持有数量,一码通账户号码,联系电话,手机号码,电子邮箱,通讯地址,邮政编码
A1,甲,4000,1801,010-88880000,138 0000 0002,Jia@Example.com；b@example.com,样本省样本市一路1号,50000
A2,甲,1000,1801,,,,,
A3,乙,2500,,13900000009 13800000002,,无,无,000000
A4,丙,1500,,0755-88880000,,bing@example.com,,
A5,丁,1000,,138****0002,,ding@example,不详,
"""


@pytest.mark.parametrize(
    ("cell", "found"),
    [
        *(
            (each, [ONE])
            for each in ("13800000002", "+86 138-0000-0002", "008613800000002", "(86)13800000002")
        ),
        *((each, [ONE]) for each in ("０１３８00000002", "手机：138 0000 0002（本人）")),
        ("010-88880000 13800000002", [ONE]),
        ("138 0000 0002 010 8888 0000", [ONE]),
        ("(0755)8888 0000-138-0000-0002", [ONE]),
        ("0108888000013800000002", [ONE]),
        ("1390000000913800000002", [TWO, ONE]),
        ("13900000009、13800000002/13900000009", [TWO, ONE]),
        ("00852-9123 4567", ["+85291234567"]),
        ("852 9123 4567 / +852 2123 4567", ["+85291234567"]),
        ("+886 0912 345 678", ["+886912345678"]),
        ("+44 (0)7400 123456 +86 13800000002", ["+447400123456", ONE]),
        *(
            (each, [])
            for each in ("", "91234567", "+86 10 8888 0000", "138****0002", "1380000000", "138000000021")
        ),
        *((each, []) for each in ("400-800-0000", "+44 1380 0000 0021 5", "999999913800000002")),
    ],
)
def test_mobiles_are_found_as_they_are_written(cell, found):
    assert mobiles_in(cell) == found


def test_the_preview_counts_holders_and_not_accounts():
    read = read_register(Source("名册.csv", REGISTER.encode()))
    assert reachable(read.entries, read.addresses) == {
        "sms": Reachable(2, 7500),
        "email": Reachable(2, 6500),
        "letter": Reachable(1, 5000),
        "none": Reachable(1, 1000),
    }
    assert read.readings[0].unused == []


def test_contacts_are_outside_the_digest():
    bare = "\n".join(",".join(line.split(",")[:4]) for line in REGISTER.splitlines())
    first, second = (read_register(Source("名册.csv", each.encode())) for each in (REGISTER, bare))
    assert register_digest(first.entries) == register_digest(second.entries)


def test_plain_rows_keep_every_phone_column():
    rows = "".join(f"A{n},名{n},1,010-88880000,1380000000{n},a{n}@example.com\n" for n in range(9))
    read = read_register(Source("r.csv", f"account,name,holding,固定电话,移动电话,E-mail\n{rows}".encode()))
    assert [each.phone for each in read.entries] == [f"010-88880000/1380000000{n}" for n in range(9)]
    assert [each[8] for each in read.addresses.columns] == ["a8@example.com", "", ""]


async def test_contacts_are_stored_and_found_by_mobile(world):
    await world.voting(register=REGISTER.encode())
    async with world.operator() as ctx:
        found = await contacts.holders_with_mobile(ctx.tx, 1, ONE)
        assert [each.accounts for each in found] == [["A1", "A2"], ["A3"]]
        assert await contacts.of_holders(ctx.tx, 1, found) == [
            Contact(ONE, "jia@example.com", "样本省样本市一路1号", "050000"),
            Contact(TWO),
        ]


async def test_a_register_that_an_old_release_stored_is_found_by_its_phones(tmp_path):
    path = unpack(RELEASES / "0.1.0.sql.xz", tmp_path / "old.db")
    async with open_database(path) as database, database.transaction(writes=False) as tx:
        found = await contacts.holders_with_mobile(tx, 1, "+8613800000003")
        assert [each.account for each in found] == ["C", "D"]
