import asyncio
import os
import random
import shutil

import pytest

from bot.store.engine import sqlite
from bot.store.engine.database import _ENGINE_OPTIONS, Transaction, open_database
from bot.store.engine.prepared import Prepared
from tests.support import speed

# The folders whose tests are about what reaches the disk.
DURABLE = {"faults", "store"}
# What `--also-postgres` runs on both databases.
ON_BOTH = (
    *("tests/store/", "tests/telegram/", "tests/web/", "tests/messaging/", "tests/mailbox/"),
    *("tests/end_to_end/", "tests/proofs/test_holders.py", "tests/voting/test_voting.py"),
)


def pytest_addoption(parser):
    parser.addoption(
        "--postgres", action="store_true", help="run only the tests that can use PostgreSQL, on it"
    )
    parser.addoption(
        "--also-postgres", action="store_true", help="run the store's and channels' tests on both databases"
    )


def pytest_configure():
    os.environ.setdefault("FAULT_SEED", str(random.randrange(10**6)))  # workers inherit it
    speed.keep_bytecode()
    speed.collect_garbage_less_often()
    _ENGINE_OPTIONS["execution_options"] = {"compiled_cache": speed.CompiledStatements()}


def pytest_report_header():
    return f"FAULT_SEED={os.environ['FAULT_SEED']}"


@pytest.hookimpl(wrapper=True)
def pytest_collection(session):
    with speed.kept_to_the_end():
        speed.compile_own_share(session.config)
        return (yield)


def pytest_generate_tests(metafunc):
    test = metafunc.definition
    if (
        test.config.getoption("--also-postgres")
        and test.nodeid.startswith(ON_BOTH)
        and _can_use_postgres(test)
    ):
        metafunc.parametrize("on_postgres", [False, True], ids=["sqlite", "postgres"])


def pytest_collection_modifyitems(config, items):
    if config.getoption("--postgres"):
        items[:] = filter(_can_use_postgres, items)


def _can_use_postgres(test):
    if "database_path" in test.fixturenames:
        return test.path.parent.name in ("web", "desk", "proofs")  # these only hand it to the service
    return "database_location" in test.fixturenames


@pytest.fixture
def _patch():
    """Apart from `monkeypatch`, so that `world` can tell which tests patch something of their own."""
    with pytest.MonkeyPatch.context() as patch:
        yield patch


@pytest.fixture(autouse=True)
def no_outside_settings(_patch, tmp_path):
    """A developer's own token or `.env` must never reach a test."""
    for name in [name for name in os.environ if name.startswith("BONDVOTE_")]:
        _patch.delenv(name)
    _patch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk(_patch, request):
    if request.path.parent.name not in DURABLE:
        _patch.setattr(sqlite, "_PRAGMAS", (*sqlite._PRAGMAS, "synchronous=OFF"))


@pytest.fixture
def seeded(request):
    """Chooses when to kill and how to reorder. A seed repeats these choices, though not the timing."""
    chosen = " ".join(f"{name}={value}" for name, value in os.environ.items() if name.startswith("FAULT_"))
    print(f"Replay: {chosen} pytest '{request.node.nodeid}'")
    return random.Random(f"{os.environ['FAULT_SEED']} {request.node.name}")


@pytest.fixture(scope="session")
def migrated_database(tmp_path_factory):
    async def create(path):
        async with open_database(path):
            return path

    return asyncio.run(create(tmp_path_factory.mktemp("template") / "bondvote.db"))


@pytest.fixture
def on_postgres(request):
    return request.config.getoption("--postgres")


@pytest.fixture
def database_path(request, tmp_path, on_postgres):
    if on_postgres:
        return request.getfixturevalue("database_location")
    return shutil.copy(request.getfixturevalue("migrated_database"), tmp_path / "bondvote.db")


@pytest.fixture(scope="session")
def postgres_server():
    from tests.support.postgres_server import started

    with started() as server:
        yield server


@pytest.fixture
def database_location(request, on_postgres):
    """An SQLite file, or a database of its own on a real PostgreSQL server."""
    if not on_postgres:
        yield request.getfixturevalue("database_path")
        return
    with request.getfixturevalue("postgres_server").new_database() as url:
        yield url


@pytest.fixture
async def database(database_location):
    async with open_database(database_location) as opened:
        yield opened


@pytest.fixture
def world(request, database):
    from tests.support.world import World  # not at the top: the rules' tests need not load the whole bot

    patches, durable = "monkeypatch" in request.fixturenames, request.path.parent.name in DURABLE
    return World(database, may_copy=not (patches or durable or database.shared))


@pytest.fixture
def room_under(world):
    from tests.support.room import Room

    async def build(rulebook="zhongke-bond", **changes):
        meeting_id = await world.voting(rulebook, **changes)
        return Room(
            world, meeting_id, await world.staff(meeting_id), await world.staff(meeting_id, "organizer")
        )

    return build


@pytest.fixture
async def room(room_under):
    return await room_under()


@pytest.fixture
def statements(monkeypatch):
    """Those that reach the database from here on, apart from beginning and ending a transaction."""
    ran, run, rows = [], Transaction.run, Prepared.rows
    monkeypatch.setattr(Transaction, "run", lambda tx, each, *more: ran.append(each) or run(tx, each, *more))
    monkeypatch.setattr(Prepared, "rows", lambda each, *more: ran.append(each) or rows(each, *more))
    return ran
