"""Shows what `bot.progress` reports on one line of a terminal, and erases it afterwards."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from bot.cli.console import translator
from bot.progress import reporting_to
from rules.findings import Finding


@contextmanager
def progress_line() -> Iterator[None]:
    """A script, whose standard error is no terminal, gets nothing. Print the result after it has ended."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, TextColumn, TimeElapsedColumn

    line = Progress(
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=2,
    )
    task = line.add_task("")

    def show(step: Finding) -> None:
        line.update(task, description=translator().explain(step))
        line.start()  # only now, so that work with nothing to report shows no line

    try:
        with reporting_to(show):
            yield
    finally:
        if line.live.is_started:
            line.stop()
