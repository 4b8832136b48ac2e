"""`bondvote meeting …`: changing a published meeting, and members' answers to its notice."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.console import say, show_findings, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.groups import meeting_app
from rules.findings import refusal
from rules.rulebook import Form

if TYPE_CHECKING:
    from bot.store.tables.amendments import Answer
    from bot.usecases.amendments.amending import Plan
    from bot.usecases.common.context import Context
    from rules.amendments import Amendment


Reason = Annotated[str, typer.Option(metavar="TEXT", help="amend.help.reason")]
Yes = Annotated[bool, typer.Option("--yes", help="amend.help.yes")]
Wording = Annotated[str | None, typer.Option(metavar="TEXT", help="amend.help.text")]
ChangedSince = Annotated[str | None, typer.Option(metavar="TEXT", help="company.help.changed-since")]
Opens = Annotated[str | None, typer.Option(metavar="TIME", help="amend.help.opens")]
Closes = Annotated[str | None, typer.Option(metavar="TIME", help="amend.help.closes")]


def _announce(
    meeting_id: int, draw_up: "Amendment | Callable[[Context], Awaitable[Amendment]]", reason: str, yes: bool
) -> None:
    """Without `yes`, it only shows what would be announced."""

    from bot.usecases.amendments import amending, consenting
    from bot.wording.amendments import change_heading, change_lines

    async def act(ctx: "Context") -> tuple["Plan", int | None]:
        amendment = await draw_up(ctx) if callable(draw_up) else draw_up
        planned = await amending.plan(ctx, meeting_id, amendment)
        amending.checked_reason(planned.meeting, amendment, reason)
        if yes and planned.consent:
            await consenting.ask(ctx, meeting_id, amendment, reason)
        elif yes:
            return await amending.amend(ctx, meeting_id, amendment, reason)
        return planned, None

    t, (plan, people) = translator(), run_as_operator(act)
    before, after = plan.meeting.details, replace(plan.meeting.sitting, meeting=plan.details)
    say(
        t("amend.title", what=change_heading(t, plan.cause, before, plan.details), title=before.title), "bold"
    )
    say("\n".join(change_lines(t, plan.cause, before, after, reason)))
    show_findings(t("amend.effects"), plan.effects)
    say()
    if plan.consent:
        say(t.cite(t("consent.needed"), plan.consent))
        say(t("consent.asked-here", id=meeting_id) if yes else t("consent.needs-yes"), "bold")
        return
    say(t("amend.needs-yes") if people is None else t("amend.announced", people=people), "bold")
    say(t("amend.disclose"))


@meeting_app.command(help="amend.help.supplement")
def supplement(
    meeting_id: MeetingId,
    title: Annotated[str, typer.Option(metavar="TEXT", help="amend.help.title")],
    proposer: Annotated[str, typer.Option(metavar="WHO", help="amend.help.proposer")],
    by: Annotated[str, typer.Option(metavar="PARTY", help="amend.help.by")] = "holders",
    submitted: Annotated[str | None, typer.Option(metavar="DAY", help="amend.help.submitted")] = None,
    text: Wording = None,
    matter: Annotated[str, typer.Option(metavar="MATTER", help="amend.help.matter")] = "general",
    conflicts_with: Annotated[str | None, typer.Option(metavar="PROPOSAL", help="amend.help.rival")] = None,
    seats: Annotated[int | None, typer.Option(metavar="N", help="company.help.seats")] = None,
    candidate: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="company.help.candidate")
    ] = None,
    changed_since: ChangedSince = None,
    reason: Reason = "",
    yes: Yes = False,
) -> None:
    from bot.readers.typed_input import typed_day, typed_list, typed_nominations, typed_text
    from bot.usecases.amendments.amending import meeting_to_amend
    from bot.usecases.demands.added_proposals import proposing_holders, proposing_party
    from rules.amendments import Addition

    async def draw_up(ctx: "Context") -> "Amendment":
        rule = (await meeting_to_amend(ctx, meeting_id)).rulebook.added_proposals
        if rule and submitted is None:
            raise refusal("company.submitted-missing", rule.announce_by.article)
        if rule is None:
            who = typed_text(proposer)
        elif by == "holders":
            who = await proposing_holders(ctx, meeting_id, typed_list(proposer))
        else:
            who = await proposing_party(ctx, meeting_id, by, typed_text(proposer))
        return Addition(
            title=typed_text(title),
            text=typed_text(text) if text else None,
            matter=matter,
            proposer=who,
            submitted=typed_day(submitted, ctx.today, "last") if submitted else ctx.today,
            seats=seats,
            nominations=typed_nominations("\n".join(candidate)) if candidate else (),
            changed_since=typed_text(changed_since) if changed_since else None,
            conflicts_with=conflicts_with,
        )

    _announce(meeting_id, draw_up, reason, yes)


@meeting_app.command(help="amend.help.relocate")
def relocate(
    meeting_id: MeetingId,
    reason: Reason,
    place: Annotated[str | None, typer.Option(metavar="TEXT", help="amend.help.place")] = None,
    form: Annotated[
        Form | None,
        typer.Option(metavar="onsite|remote|hybrid", help="amend.help.form"),
    ] = None,
    opens: Opens = None,
    closes: Closes = None,
    yes: Yes = False,
) -> None:
    from bot.readers.typed_input import typed_text, typed_time
    from bot.usecases.amendments.amending import meeting_to_amend
    from rules.relocating import Venue

    async def draw_up(ctx: "Context") -> "Amendment":
        starts = (await meeting_to_amend(ctx, meeting_id)).details.starts
        return Venue(
            form=form,
            place=typed_text(place) if place else None,
            voting_opens=typed_time(opens, ctx.now, starts) if opens else None,
            voting_closes=typed_time(closes, ctx.now, starts) if closes else None,
        )

    _announce(meeting_id, draw_up, reason, yes)


@meeting_app.command(help="amend.help.amend")
def amend(
    meeting_id: MeetingId,
    proposal: Annotated[str, typer.Argument(metavar="PROPOSAL", help="command.proposal")],
    reason: Reason,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="amend.help.title")] = None,
    text: Wording = None,
    withdraw: Annotated[bool, typer.Option("--withdraw", help="amend.help.withdraw")] = False,
    changed_since: ChangedSince = None,
    yes: Yes = False,
) -> None:
    from bot.readers.typed_input import typed_text
    from rules.amendments import Rewording, Withdrawal

    if withdraw == bool(title or text):
        raise refusal("amend.reword-or-withdraw")
    rewording = Rewording(
        proposal=proposal,
        title=typed_text(title) if title else None,
        text=typed_text(text) if text else None,
        changed_since=typed_text(changed_since) if changed_since else None,
    )
    _announce(meeting_id, Withdrawal(proposal=proposal) if withdraw else rewording, reason, yes)


@meeting_app.command(help="amend.help.postpone")
def postpone(
    meeting_id: MeetingId,
    to: Annotated[str, typer.Option(metavar="TIME", help="amend.help.to")],
    reason: Reason,
    opens: Opens = None,
    closes: Closes = None,
    emergency: Annotated[bool, typer.Option("--emergency", help="amend.help.emergency")] = False,
    yes: Yes = False,
) -> None:
    from bot.readers.typed_input import typed_start, typed_time
    from bot.usecases.amendments.amending import meeting_to_amend
    from rules.rescheduling import NewTime

    async def draw_up(ctx: "Context") -> "Amendment":
        starts = typed_start(to, ctx.now, (await meeting_to_amend(ctx, meeting_id)).details.starts)
        return NewTime(
            starts=starts,
            voting_opens=typed_time(opens, ctx.now, starts) if opens else None,
            voting_closes=typed_time(closes, ctx.now, starts) if closes else None,
            urgent=emergency,
        )

    _announce(meeting_id, draw_up, reason, yes)


@meeting_app.command(help="amend.help.cancel")
def cancel(
    meeting_id: MeetingId,
    reason: Reason,
    ground: Annotated[
        Literal["lapsed", "inquorate"] | None,
        typer.Option(metavar="lapsed|inquorate", help="amend.help.ground"),
    ] = None,
    yes: Yes = False,
) -> None:
    from rules.amendments import Cancellation

    _announce(meeting_id, Cancellation(ground=ground or "in-time"), reason, yes)


@meeting_app.command(help="solicit.help.command")
def solicit(
    meeting_id: MeetingId,
    statement: Annotated[str, typer.Argument(metavar="STATEMENT", help="solicit.help.statement")],
    yes: Yes = False,
) -> None:
    from bot.readers.typed_input import typed_text
    from rules.amendments import Solicitation

    _announce(meeting_id, Solicitation(statement=typed_text(statement)), "", yes)


@meeting_app.command(help="feedback.help.command")
def feedback(
    meeting_id: MeetingId,
    coming: Annotated[list[str] | None, typer.Option(metavar="ACCOUNT", help="feedback.note.coming")] = None,
    absent: Annotated[list[str] | None, typer.Option(metavar="ACCOUNT", help="feedback.note.absent")] = None,
) -> None:
    from bot.usecases.amendments.feedback import Turnout, note_answer, turnout_of
    from bot.wording.amendments import answer_line, turnout_lines

    async def note(ctx: "Context") -> Turnout:
        for accounts, answer in ((coming, True), (absent, False)):
            for account in accounts or ():
                await note_answer(ctx, meeting_id, account, answer)
        return await turnout_of(ctx, meeting_id)

    t, turnout = translator(), run_as_operator(note)
    say(
        "\n".join([*turnout_lines(t, turnout), *(f"  - {answer_line(t, *each)}" for each in turnout.answers)])
    )


@meeting_app.command(help="consent.help.command")
def consent(
    meeting_id: MeetingId,
    agree: Annotated[list[str] | None, typer.Option(metavar="ACCOUNT", help="consent.help.agree")] = None,
    objects: Annotated[
        list[str] | None, typer.Option("--object", metavar="ACCOUNT", help="consent.help.object")
    ] = None,
    absent: Annotated[list[str] | None, typer.Option(metavar="ACCOUNT", help="consent.help.absent")] = None,
    withdraw: Annotated[bool, typer.Option("--withdraw", help="consent.button.withdraw")] = False,
) -> None:
    from bot.readers.typed_input import typed_list
    from bot.usecases.amendments import consenting
    from bot.usecases.amendments.consent_status import Consent, latest_consent
    from bot.wording.amendments import consent_lines

    given: dict[Answer, list[str] | None] = {"object": objects, "absent": absent, "agree": agree}

    async def note(ctx: "Context") -> Consent:
        found = await latest_consent(ctx, meeting_id)
        if found is None:
            raise refusal("consent.none")
        if withdraw:
            return await consenting.withdraw(ctx, found.request.id)
        for answer, accounts in given.items():
            if accounts and not (objects and answer != "object"):  # one objection ends it
                found = await consenting.record_answers(
                    ctx, found.request.id, typed_list(" ".join(accounts)), answer
                )
        return found

    say("\n".join(consent_lines(translator(), run_as_operator(note))))
