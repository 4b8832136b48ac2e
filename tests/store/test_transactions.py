import asyncio

import pytest
from sqlalchemy import event, select, text
from sqlalchemy.exc import DBAPIError

from bot.store.engine.database import open_database
from bot.store.tables.common import people
from tests.support import sample


async def add(database, name, then=None):
    async with database.transaction() as tx:
        await people.add(tx, name, "en", sample.OPENS)
        if then:
            await then(tx)


async def names(database):
    async with database.transaction(writes=False) as tx:
        return await tx.scalars(select(people.people.c.name).order_by("id"))


async def change_of_mind(tx):
    await tx.rollback()


async def bad_statement(tx):
    await tx.run(text("SELECT nothing FROM nowhere"))


async def test_writers_who_wait_together_share_one_commit_in_their_order(database):
    statements = []
    event.listen(
        database.engine.sync_engine, "before_cursor_execute", lambda *call: statements.append(call[2])
    )
    await asyncio.gather(*(add(database, str(n)) for n in range(20)))
    assert statements.count("COMMIT") == 1
    assert await names(database) == [str(n) for n in range(20)]


@pytest.mark.parametrize("mishap", [change_of_mind, bad_statement])
@pytest.mark.parametrize("place", range(3))
async def test_one_writers_failure_undoes_only_its_own_work(database, mishap, place):
    writers = [add(database, name, mishap if at == place else None) for at, name in enumerate("abc")]
    await asyncio.gather(*writers, return_exceptions=True)
    assert await names(database) == [name for at, name in enumerate("abc") if at != place]


async def test_nobody_reads_or_hears_of_work_before_its_group_commits(database):
    holding, release = asyncio.Event(), asyncio.Event()

    async def dawdle(_tx):
        holding.set()
        await release.wait()

    first, second = asyncio.create_task(add(database, "a")), asyncio.create_task(add(database, "b", dawdle))
    await holding.wait()
    assert (first.done(), await names(database)) == (False, [])
    release.set()
    await asyncio.gather(first, second)
    assert await names(database) == ["a", "b"]


async def test_when_the_groups_transaction_is_lost_every_member_hears_so(database):
    async def lose_it(tx):
        await tx.run(text("ROLLBACK"))  # as SQLite does by itself on a full disk
        await bad_statement(tx)

    outcomes = await asyncio.gather(
        add(database, "a"), add(database, "b", lose_it), add(database, "c"), return_exceptions=True
    )
    assert [isinstance(each, DBAPIError) for each in outcomes] == [True, True, False]
    assert await names(database) == ["c"]


async def test_a_transaction_that_swallowed_an_error_cannot_commit(database):
    async def swallow(tx):
        with pytest.raises(DBAPIError):
            await bad_statement(tx)

    with pytest.raises(RuntimeError, match="rolled back"):
        await add(database, "a", swallow)
    assert await names(database) == []


async def test_a_cancelled_writer_gives_up_its_turn(database):
    started = asyncio.Event()

    async def hang(_tx):
        started.set()
        await asyncio.Future()

    hanging = asyncio.create_task(add(database, "a", hang))
    await started.wait()
    hanging.cancel()
    await add(database, "b")
    assert await names(database) == ["b"]


async def test_readers_reuse_a_connection_see_what_is_new_and_outlive_its_loss(database):
    async def read():
        async with database.transaction(writes=False) as tx:
            return await tx.connection(), await tx.scalars(select(people.people.c.name))

    first, _ = await read()
    await add(database, "a")
    assert await read() == (first, ["a"])
    await first.invalidate()
    assert (await read())[1] == ["a"]


async def test_more_readers_than_connections_all_get_their_turn(database):
    assert await asyncio.gather(*(names(database) for _ in range(40))) == [[]] * 40


async def test_writers_in_two_processes_take_turns(database, database_location):
    async def count_on(where):
        async with where.transaction() as tx:
            seen = len(await tx.scalars(select(people.people.c.id)))
            await people.add(tx, str(seen), "en", sample.OPENS)

    async with open_database(database_location) as other:
        await asyncio.gather(*(count_on(where) for _ in range(10) for where in (database, other)))
    assert await names(database) == [str(n) for n in range(20)]


async def test_an_urgent_writer_commits_before_those_who_were_waiting(database):
    order = []

    async def write(name, urgent=False):
        async with database.transaction(urgent=urgent) as tx:
            await tx.connection()
            order.append(name)
            await asyncio.sleep(0)
        order.append(f"{name} saved")

    await asyncio.gather(write("first"), write("second"), write("third"), write("receipt", urgent=True))
    assert order[:2] == ["first", "receipt"]
    assert order.index("receipt saved") < order.index("third")
