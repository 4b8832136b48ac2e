"""Writes new files. One gets its name only once it is whole, and never replaces another."""

import os
import secrets
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from rules.findings import refusal

PRIVATE, SHARED = 0o600, 0o666


def require_new(path: Path) -> None:
    """The file that is there may be the signed one."""
    if os.path.lexists(path):
        raise refusal("doc.file-exists", file=str(path))


def write_private(path: Path, content: bytes) -> None:
    with new_files() as create:
        create(path).write(content)


@contextmanager
def new_files(mode: int = PRIVATE) -> Iterator[Callable[[Path], BinaryIO]]:
    """Gives a function that opens a file. If the block does not finish, none of them is left."""
    parts: dict[Path, tuple[Path, BinaryIO]] = {}
    named: list[Path] = []
    path = Path()

    def create(wanted: Path) -> BinaryIO:
        nonlocal path
        path = wanted
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        require_new(path)
        part = path.with_name(f"bondvote-{secrets.token_hex(4)}.part")
        file = open(part, "xb", opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
        parts[path] = part, file
        return file

    try:
        with _stopped_as_by_ctrl_c():
            yield create
            for _, file in parts.values():
                file.flush()
                os.fsync(file.fileno())
                file.close()
            for path, (part, _) in parts.items():
                require_new(path)
                part.rename(path)
                named.append(path)
            named.clear()
    except OSError as error:
        raise refusal("command.unwritable", path=str(path), cause=error.strerror) from error
    finally:
        for part, file in parts.values():
            with suppress(OSError):  # on a full disk, closing fails as the writing did
                file.close()
            part.unlink(missing_ok=True)
        for each in named:
            each.unlink()


@contextmanager
def _stopped_as_by_ctrl_c() -> Iterator[None]:
    """Or `kill` and a closed terminal would leave part of a confidential file behind."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    numbers = [each for each in numbers if signal.getsignal(each) == signal.SIG_DFL]  # not under `nohup`
    for each in numbers:
        signal.signal(each, signal.default_int_handler)
    try:
        yield
    finally:
        for each in numbers:
            signal.signal(each, signal.SIG_DFL)
