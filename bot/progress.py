"""Long work says how far it has got, to whoever is listening: a terminal, a chat or nobody."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rules.findings import Finding, finding

Listener = Callable[[Finding], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(key: str, **figures: object) -> None:
    if listener := _listener.get():
        listener(finding(key, **figures))


@contextmanager
def reporting_to(listener: Listener) -> Iterator[None]:
    """It also hears the tasks, and the threads of `asyncio.to_thread`, that start within it."""
    before = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(before)
