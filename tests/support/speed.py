"""Takes away costs that a service pays once, and that the tests would pay for each test or process."""

import gc
import os
import sys
from contextlib import contextmanager, suppress
from importlib import import_module

from sqlalchemy.util import LRUCache


class CompiledStatements:
    """SQLAlchemy's cache of compiled SQL, shared among engines. Its own lasts for one engine, so one test."""

    def __init__(self):
        self._compiled = LRUCache(5000)

    def get(self, key):
        dialect, *statement = key
        return self._compiled.get((dialect.name, *statement))

    def __setitem__(self, key, compiled):
        dialect, *statement = key
        self._compiled[(dialect.name, *statement)] = compiled


def keep_bytecode():
    """Container images often turn it off, and each process that a test starts would compile the whole bot."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    sys.dont_write_bytecode = False


def collect_garbage_less_often():
    gc.set_threshold(50_000, 20, 20)


@contextmanager
def kept_to_the_end():
    """For making many objects that stay, such as modules and tests. No collection need ever look at them."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def compile_own_share(config):
    """In a new checkout, the workers would all compile the same test modules at the same moment."""
    if worker := getattr(config, "workerinput", None):
        folders = (config.invocation_params.dir / each for each in config.args)
        paths = sorted(path for folder in folders for path in folder.rglob("test_*.py"))
        for path in paths[int(worker["workerid"].removeprefix("gw")) :: worker["workercount"]]:
            with suppress(Exception):  # collecting the module reports it
                import_module(".".join(path.relative_to(config.rootpath).with_suffix("").parts))
