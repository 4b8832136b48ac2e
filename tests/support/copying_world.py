"""Most tests start from one of a few meetings, which takes ten times as long to set up as to copy."""

import sqlite3
from contextlib import closing
from functools import wraps

from sqlalchemy.util import LRUCache

from tests.support.world import World

_RESULTS = LRUCache(40)


def _once(step):
    """The same step, at the same time and on the very same database, gets a copy of its first result."""

    @wraps(step)
    async def copied(world, *arguments, **options):
        with closing(sqlite3.connect(world.database.location)) as file:
            file.execute("PRAGMA synchronous=OFF")
            key = (step, repr((arguments, options)), world.clock.now, hash(file.serialize()))
            if known := _RESULTS.get(key):
                meeting_id, world.clock.now, copy = known
                copy.backup(file)
                return meeting_id
            plain = World(world.database)
            plain.clock = world.clock
            meeting_id = await step(plain, *arguments, **options)
            file.backup(copy := sqlite3.connect(":memory:"))
            _RESULTS[key] = meeting_id, world.clock.now, copy
            return meeting_id

    return copied


class CopyingWorld(World):
    draft, published, voting = map(_once, (World.draft, World.published, World.voting))
