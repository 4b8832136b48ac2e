"""Most tests start from one of a few meetings, which takes ten times as long to set up as to copy."""

import sqlite3
from contextlib import closing
from functools import wraps

from sqlalchemy.util import LRUCache

_RESULTS = LRUCache(40)


def once(step):
    """The same step, at the same time and on the very same database, gets a copy of its first result.

    The step takes a `World`, changes nothing else, and returns plain data.
    """

    @wraps(step)
    async def copied(world, *arguments, **options):
        if not world.may_copy:
            return await step(world, *arguments, **options)
        with closing(sqlite3.connect(world.database.location)) as file:
            file.execute("PRAGMA synchronous=OFF")
            key = (step, repr((arguments, options)), world.clock.now, world.users, hash(file.serialize()))
            if known := _RESULTS.get(key):
                result, world.clock.now, world.users, copy = known
                copy.backup(file)
                return result
            result = await step(world, *arguments, **options)
            file.backup(copy := sqlite3.connect(":memory:"))
            _RESULTS[key] = result, world.clock.now, world.users, copy
            return result

    return copied
