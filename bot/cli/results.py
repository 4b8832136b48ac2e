"""`bondvote resolution …`, `litigation …`, and announcing, recounting and signing off a result."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.console import AsJson, say, show_json, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.groups import meeting_app
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.usecases.common.context import Context

app = typer.Typer()
resolution_app = typer.Typer(help="effect.help.group")
litigation_app = typer.Typer(help="litigation.help.group")
app.add_typer(resolution_app, name="resolution")
app.add_typer(litigation_app, name="litigation")


@resolution_app.command("list", help="effect.help.list")
def list_resolutions(meeting_id: MeetingId, as_json: AsJson = False) -> None:
    from bot.documents.sections.phrases import proposal_name
    from bot.documents.sections.results import effect_lines
    from bot.usecases.results.conditions import effects

    t, (meeting, found) = translator(), run_as_operator(lambda ctx: effects(ctx, meeting_id))
    if as_json:
        show_json(
            [
                {
                    "proposal": each.proposal.id,
                    "state": each.state,
                    "since": each.since and each.since.isoformat(),
                    "conditions": {
                        name: made
                        and {"given": made.given, "day": made.day.isoformat(), "reference": made.reference}
                        for name, made in each.conditions.items()
                    },
                }
                for each in found
            ]
        )
        return
    for each in found:
        say(proposal_name(t, each.proposal), "bold")
        say("\n".join(f"  {line}" for line in effect_lines(t, each, meeting.rulebook.articles.effect)))


@resolution_app.command("record", help="effect.help.record")
def record_condition(
    meeting_id: MeetingId,
    proposal: Annotated[str, typer.Argument(metavar="PROPOSAL", help="effect.help.proposal")],
    condition: Annotated[
        Literal["issuer-consent", "approval"],
        typer.Argument(metavar="issuer-consent|approval", help="effect.help.condition"),
    ],
    day: Annotated[str, typer.Option(metavar="DATE", help="effect.help.day")],
    reference: Annotated[str, typer.Option(metavar="TEXT", help="effect.help.reference")],
    refused: Annotated[bool, typer.Option("--refused", help="effect.help.refused")] = False,
) -> None:
    from bot.documents.sections.results import condition_line
    from bot.usecases.results.conditions import past_day, record_decision
    from rules.effect import Decision

    async def act(ctx: "Context") -> tuple[Decision, int]:
        decision = Decision(proposal, condition, not refused, past_day(day, ctx.today), reference)
        return decision, await record_decision(ctx, meeting_id, decision)

    t, (decision, people) = translator(), run_as_operator(act)
    say(condition_line(t, decision.condition, decision))
    say(t("effect.recorded-and-told", people=people) if people else t("effect.recorded"))


@litigation_app.command("list", help="litigation.help.list")
def list_authorisations(meeting_id: MeetingId) -> None:
    from bot.usecases.results.litigation import authorisations_at
    from bot.wording.results import authorisation_lines

    t, (_, found) = translator(), run_as_operator(lambda ctx: authorisations_at(ctx, meeting_id))
    total = t("litigation.count", total=sum(not each.struck_at for each in found))
    say("\n\n".join([total, *("\n".join(authorisation_lines(t, each)) for each in found)]))


@litigation_app.command("add", help="litigation.help.add")
def add_authorisation(
    meeting_id: MeetingId,
    proposal: Annotated[str, typer.Argument(metavar="PROPOSAL", help="effect.help.proposal")],
    account: Annotated[str, typer.Argument(metavar="ACCOUNT", help="command.account")],
    day: Annotated[str, typer.Option(metavar="DATE", help="litigation.help.day")],
    reference: Annotated[str, typer.Option(metavar="TEXT", help="litigation.help.reference")],
) -> None:
    from bot.usecases.results.conditions import past_day
    from bot.usecases.results.litigation import enter_letter
    from bot.wording.results import authorisation_lines

    given = run_as_operator(
        lambda ctx: enter_letter(ctx, meeting_id, proposal, account, past_day(day, ctx.today), reference)
    )
    say("\n".join(authorisation_lines(translator(), given)))


@litigation_app.command("strike", help="litigation.help.strike")
def strike_authorisation(
    meeting_id: MeetingId,
    number: Annotated[int, typer.Argument(metavar="NUMBER", help="litigation.help.number")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="litigation.help.reason")],
) -> None:
    from bot.usecases.results.litigation import strike
    from bot.wording.results import authorisation_lines

    struck = run_as_operator(lambda ctx: strike(ctx, meeting_id, number, reason))
    say("\n".join(authorisation_lines(translator(), struck)))


@meeting_app.command("sign-off", help="signoff.help.command")
def sign_off(
    meeting_id: MeetingId,
    member: Annotated[str | None, typer.Option("--for", metavar="ACCOUNT", help="signoff.help.for")] = None,
    dissent: Annotated[str | None, typer.Option(metavar="TEXT", help="signoff.help.dissent")] = None,
) -> None:
    from bot.documents.sections.signatures import signer_lines
    from bot.usecases.results import sign_off as signing_off

    if member is not None:
        run_as_operator(lambda ctx: signing_off.enter_signature(ctx, meeting_id, member, dissent))
    elif dissent is not None:
        raise refusal("signoff.help.whose")
    _, signers = run_as_operator(lambda ctx: signing_off.all_signers(ctx, meeting_id))
    say("\n".join(signer_lines(translator(), signers)))


@meeting_app.command(help="command.announce")
def announce(meeting_id: MeetingId) -> None:
    from bot.usecases.results import announcing

    people = run_as_operator(lambda ctx: announcing.announce(ctx, meeting_id))
    say(translator()("announce.done", people=people))


@meeting_app.command(help="recount.help.recount")
def recount(
    meeting_id: MeetingId,
    account: Annotated[str | None, typer.Option("--for", metavar="ACCOUNT", help="recount.help.for")] = None,
) -> None:
    from bot.usecases.results import recounting

    done = run_as_operator(lambda ctx: recounting.recount_for(ctx, meeting_id, account))
    say(translator().explain(recounting.outcome_of(done)))
    if done.verdict != "agrees":
        raise typer.Exit(1)
