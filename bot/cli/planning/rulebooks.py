"""`rulebook list`, `show`, `check` and `propose`. They need no database, token or network."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.console import say, show_blocks, show_findings, translator
from bot.cli.output import write_private
from bot.readers.source import Source
from bot.wording.blocks import Blocks

app = typer.Typer()
rulebook_app = typer.Typer(help="rulebook.help.group")
app.add_typer(rulebook_app, name="rulebook")


@rulebook_app.command("list", help="rulebook.help.list")
def list_bundled() -> None:
    from bot.readers.toml.rulebook_file import bundled_file
    from rules.shelf import listed_names

    t = translator()
    for name in listed_names():
        file = bundled_file(name)
        say(name, "bold")
        say(f"  {t.figure(file.rulebook.title)}")
        if file.base:
            say(f"  {t('rulebook.extends', name=file.base)}", "dim")
        if file.rulebook.replaced_by:
            say(f"  {t('rulebook.say.replaced_by', value=file.rulebook.replaced_by)}", "dim")
    say()
    say(t("rulebook.list-hint"))


@rulebook_app.command(help="rulebook.help.show")
def show(name: Annotated[str, typer.Argument(metavar="NAME_OR_FILE", help="plan.help.rulebook")]) -> None:
    from bot.readers.toml.rulebook_file import rulebook_named
    from bot.wording.planning import explained, topic_name

    t, file = translator(), rulebook_named(name)
    explanation = explained(t, file)
    say(explanation.title, "bold")
    for note in explanation.notes:
        say(note, "dim")
    for topic, lines in explanation.topics.items():
        say()
        say(topic_name(t, topic), "bold")
        for line in lines:
            say("  " * (line.depth + 1) + line.text, "cyan" if line.changed else "")
    show_findings(t("cli.warnings"), file.warnings)


@rulebook_app.command(help="rulebook.help.check")
def check(path: Annotated[str, typer.Argument(metavar="FILE", help="rulebook.help.file")]) -> None:
    from bot.readers.toml.rulebook_file import rulebook_named
    from bot.wording.planning import explained

    t, file = translator(), rulebook_named(path)
    say(t("rulebook.sound", file=file.source.name, title=file.rulebook.title), "green")
    if file.base:
        changes = explained(t, file).changes
        say()
        say(t("rulebook.changes" if changes else "rulebook.no-changes", name=file.base), "bold")
        for change in changes:
            say(f"  - {change}")
    show_findings(t("cli.warnings"), file.warnings)


@rulebook_app.command(help="questionnaire.help.propose")
def propose(
    path: Annotated[str, typer.Argument(metavar="DOCUMENT", help="questionnaire.help.document")],
    out: Annotated[str | None, typer.Option("--out", metavar="FILE", help="questionnaire.help.out")] = None,
) -> None:
    from bot.documents.rulebook_file import rulebook_source
    from bot.readers.rules_text.proposing import read_rules
    from bot.readers.toml.rulebook_file import read_rulebook_file
    from bot.wording.questionnaire import topic_label, with_answers, with_inherited

    t, reading = translator(), read_rules(Source.from_path(path))
    answers = reading.proposed
    file = read_rulebook_file(rulebook_source(t, out or path, answers, reading))
    if out:
        write_private(Path(out), file.source.content)
    lines = Blocks().heading(t("questionnaire.review", title=file.rulebook.title))
    with_inherited(t, with_answers(t, lines, answers, reading), answers, file.rulebook).gap()
    if still_open := [topic_label(t, each) for each in reading.open_topics]:
        lines.warning(t("questionnaire.still-open", topics=still_open))
    show_blocks(lines.text(t("questionnaire.written", file=out) if out else t("questionnaire.not-written")))
    if still_open:
        raise typer.Exit(1)
