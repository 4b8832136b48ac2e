"""A register's summary, for people to read."""

from collections.abc import Sequence

from bot.cli.console import say, show_findings, translator
from bot.readers.registers.overview import Changes, Reachable
from bot.readers.registers.registers import RegisterFile
from bot.wording.registers import sections, summary_lines
from rules.findings import Finding
from rules.register import Holder


def show_register(
    read: RegisterFile,
    largest: list[Holder],
    reachable: dict[str, Reachable],
    warnings: Sequence[Finding],
    changes: Changes | None = None,
) -> None:
    t = translator()
    summary, *rest = summary_lines(t, read)
    say(summary, "bold")
    say("\n".join(rest))
    for heading, lines in sections(t, read, largest, reachable, changes):
        say()
        say(heading, "bold")
        for line in lines:
            say(f"  {line}")
    show_findings(t("cli.warnings"), warnings)
