"""`approval`: which body must approve a deal. It needs no database, token or network."""

from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import say, show_json, translator
from bot.readers.source import Source
from rules.findings import refusal

if TYPE_CHECKING:
    from rules.approvals.deciding import Answer, Deal

app = typer.Typer()


@app.command(help="approval.help.command")
def approval(
    file: Annotated[str | None, typer.Argument(metavar="DEAL", help="approval.help.file")] = None,
    template: Annotated[str | None, typer.Option(metavar="KIND", help="approval.help.template")] = None,
    rules: Annotated[str | None, typer.Option(metavar="NAME", help="approval.help.rules")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="cli.help.as-json")] = False,
) -> None:
    from bot.documents.approval_files import answer_json
    from bot.readers.toml.deal_file import read_deal
    from rules.approvals.deciding import decide

    if template is not None and file is None and not as_json:
        print(_template(template, rules))
        return
    if file is None or template is not None or rules is not None:
        raise refusal("approval.file-or-template")
    deal = read_deal(Source.from_path(file))
    answer = decide(deal)
    if as_json:
        show_json(answer_json(translator(), deal, answer))
    else:
        _show(deal, answer)
    raise typer.Exit(1 if answer.missing else 0)


def _template(given: str, name: str | None) -> str:
    from bot.documents.approval_files import deal_template
    from rules.approvals.ruleset import rule_set, rule_set_names

    if name is None or name not in rule_set_names():
        raise refusal("approval.bad.choose", where="--rules", known=rule_set_names())
    kinds = list(rule_set(name).kinds)
    for kind in kinds:
        if kind == given:
            return deal_template(translator(), name, kind)
    raise refusal("approval.bad.choose", where="--template", known=kinds)


def _show(deal: "Deal", answer: "Answer") -> None:
    from bot.documents.approval_files import file_key
    from bot.wording import approvals as wording

    t = translator()
    say(f"{t.figure(deal.rules.title)} · {t(f'approval.kind.{deal.kind}')}")
    say(wording.verdict(t, answer), "bold")
    for majority in answer.majorities:
        say(wording.majority_line(t, majority))
    for heading, lines in (
        ("approval.missing", [f"{file_key(each)}: {wording.fact_name(t, each)}" for each in answer.missing]),
        ("approval.steps", [wording.step_line(t, each) for each in answer.steps if not each.reminder]),
        ("approval.reminders", [wording.step_line(t, each) for each in answer.steps if each.reminder]),
    ):
        if lines:
            say()
            say(t(heading), "bold")
            say("\n".join(f"  - {line}" for line in lines))
    for trial in answer.trials:
        title, *workings = wording.trial_lines(t, trial)
        say()
        say(title, "bold" if trial.result == "met" else "")
        for line in workings:
            say(f"    {line}")
    say()
    say("\n".join([*wording.left_out_lines(t, answer), wording.caveat(t, deal)]))
