"""`bondvote demand …`: demands for a meeting, added proposals and triggering events."""

from collections.abc import Awaitable, Callable
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import AsJson, say, show_blocks, show_json, show_table, translator
from bot.cli.database import find_body, run_as_operator
from bot.wording.blocks import Blocks
from rules.articles import citable
from rules.findings import refusal
from rules.rulebook import Party

if TYPE_CHECKING:
    from bot.readers.typed_input import Which
    from bot.usecases.common.context import Context
    from bot.usecases.demands.status import DemandStatus

app = typer.Typer()
demand_app = typer.Typer(help="demand.help.group")
app.add_typer(demand_app, name="demand")

_LARGEST = 2**31 - 1
DemandId = Annotated[int, typer.Argument(metavar="ID", min=1, max=_LARGEST, help="demand.help.id")]
Code = Annotated[str, typer.Argument(metavar="CODE", help="demand.help.code")]
Title = Annotated[str, typer.Option(metavar="TEXT", help="demand.help.title")]
Reason = Annotated[str, typer.Option(metavar="TEXT", help="demand.help.reason")]
Matter = Annotated[str, typer.Option(metavar="MATTER", help="demand.help.matter")]
On = Annotated[str | None, typer.Option(metavar="DATE", help="demand.help.on")]


def _day(ctx: "Context", text: str, which: "Which" = "last") -> date:
    from bot.readers.typed_input import typed_day

    return typed_day(text, ctx.today, which)


@demand_app.command("list", help="demand.help.list")
def list_demands(as_json: AsJson = False) -> None:
    from bot.usecases.demands.status import staffs_list
    from bot.wording.demands import stage_of

    t, found = translator(), run_as_operator(staffs_list)
    if as_json:
        show_json([facts_of(each) for each in found])
    elif found:
        show_table(
            (
                str(each.demand.id),
                each.body.code,
                t(f"demand.short-kind.{each.demand.kind}"),
                stage_of(t, each),
                each.demand.title,
            )
            for each in found
        )
    else:
        say(t("demand.none"))


@demand_app.command(help="demand.help.show")
def show(demand_id: DemandId, as_json: AsJson = False) -> None:
    from bot.usecases.common.access import Permission
    from bot.usecases.demands.status import staffed_demand

    run_and_show(lambda ctx: staffed_demand(ctx, demand_id, Permission.READ), as_json)


@demand_app.command(help="demand.help.record")
def record(
    code: Code,
    title: Title,
    text: Annotated[str, typer.Option(metavar="TEXT", help="demand.help.text")],
    account: Annotated[list[str] | None, typer.Option(metavar="ACCOUNT", help="demand.help.account")] = None,
    party: Annotated[Party | None, typer.Option(metavar="PARTY", help="demand.help.party")] = None,
    name: Annotated[str, typer.Option(metavar="NAME", help="demand.help.name")] = "",
    meeting: Annotated[
        int | None, typer.Option(metavar="ID", min=1, max=_LARGEST, help="demand.help.for-meeting")
    ] = None,
    on: On = None,
    as_json: AsJson = False,
) -> None:
    from bot.usecases.demands.letters import record_in_writing

    if bool(account) == bool(party) or bool(party) != bool(name):
        raise refusal("demand.usage.from")

    async def save(ctx: "Context") -> "DemandStatus":
        day = _day(ctx, on) if on else None
        body_id = (await find_body(ctx, code)).id
        return await record_in_writing(
            ctx,
            body_id,
            title,
            text,
            accounts=account or (),
            party=party,
            name=name,
            meeting_id=meeting,
            received=day,
        )

    run_and_show(save, as_json)


@demand_app.command(help="demand.help.event")
def event(code: Code, title: Title, on: On = None, as_json: AsJson = False) -> None:
    from bot.usecases.demands.convening_events import record_event

    async def save(ctx: "Context") -> "DemandStatus":
        return await record_event(ctx, (await find_body(ctx, code)).id, title, _day(ctx, on) if on else None)

    run_and_show(save, as_json)


@demand_app.command(help="demand.help.confirm")
def confirm(
    demand_id: DemandId,
    on: Annotated[str | None, typer.Option(metavar="DATE", help="demand.help.happened")] = None,
) -> None:
    from bot.usecases.demands import convening_events

    run_and_show(lambda ctx: convening_events.confirm(ctx, demand_id, _day(ctx, on) if on else None))


@demand_app.command(help="demand.help.sign")
def sign(
    demand_id: DemandId,
    accounts: Annotated[list[str], typer.Argument(metavar="ACCOUNT...", help="demand.help.accounts")],
    withdraw: Annotated[bool, typer.Option("--withdraw", help="demand.help.withdraw")] = False,
) -> None:
    from bot.usecases.demands.signing import sign_in_writing, withdraw_in_writing

    run_and_show(lambda ctx: (withdraw_in_writing if withdraw else sign_in_writing)(ctx, demand_id, accounts))


@demand_app.command(help="demand.help.reply")
def reply(
    demand_id: DemandId,
    agree: Annotated[str | None, typer.Option(metavar="ARRANGEMENTS", help="demand.help.agree")] = None,
    refuse: Annotated[str | None, typer.Option(metavar="REASONS", help="demand.help.refuse")] = None,
    on: On = None,
) -> None:
    from bot.usecases.demands import answers

    if (agree is None) == (refuse is None):
        raise refusal("demand.usage.reply")
    run_and_show(
        lambda ctx: answers.reply(
            ctx, demand_id, refuse is None, agree or refuse or "", _day(ctx, on) if on else None
        )
    )


@demand_app.command(help="demand.help.delay")
def delay(
    demand_id: DemandId,
    until: Annotated[str, typer.Option(metavar="DATE", help="demand.help.until")],
    reason: Reason,
    as_json: AsJson = False,
) -> None:
    from bot.usecases.demands.delays import ask_delay

    run_and_show(lambda ctx: ask_delay(ctx, demand_id, _day(ctx, until, "next"), reason), as_json)


@demand_app.command(help="demand.help.consent")
def consent(demand_id: DemandId) -> None:
    from bot.usecases.demands.delays import record_consent

    run_and_show(lambda ctx: record_consent(ctx, demand_id))


@demand_app.command(help="demand.help.link")
def link(
    demand_id: DemandId,
    meeting: Annotated[
        int, typer.Argument(metavar="MEETING", min=1, max=_LARGEST, help="command.meeting-id")
    ],
    self_convened: Annotated[bool, typer.Option("--self-convened", help="demand.help.self-convened")] = False,
) -> None:
    from bot.usecases.demands.answers import link_meeting

    run_and_show(lambda ctx: link_meeting(ctx, demand_id, meeting, self_convened=self_convened))


@demand_app.command(help="company.help.appeal")
def appeal(demand_id: DemandId, on: On = None) -> None:
    from bot.usecases.demands import appeals

    run_and_show(lambda ctx: appeals.appeal(ctx, demand_id, _day(ctx, on) if on else ctx.today))


@demand_app.command(help="company.help.holding")
def holding(
    demand_id: DemandId,
    since: Annotated[str, typer.Option(metavar="DATE", help="company.help.since")],
    evidence: Annotated[str | None, typer.Option(metavar="TEXT", help="company.help.evidence")] = None,
) -> None:
    from bot.usecases.demands.appeals import check_holding, state_holding

    async def save(ctx: "Context") -> "DemandStatus":
        standing = await state_holding(ctx, demand_id, _day(ctx, since))
        return standing if evidence is None else await check_holding(ctx, demand_id, evidence)

    run_and_show(save)


@demand_app.command(help="demand.help.convene")
def convene(
    demand_id: DemandId,
    day: Annotated[str, typer.Option(metavar="DATE", help="demand.help.day")],
    matter: Matter = "general",
    as_json: AsJson = False,
) -> None:
    from bot.usecases.demands.convening import draft_for_proposers

    run_and_show(lambda ctx: draft_for_proposers(ctx, demand_id, _day(ctx, day, "next"), matter), as_json)


@demand_app.command(help="demand.help.accept")
def accept(demand_id: DemandId, matter: Matter = "general") -> None:
    from bot.usecases.demands.answers import put_on_agenda

    run_and_show(lambda ctx: put_on_agenda(ctx, demand_id, matter))


@demand_app.command(help="demand.help.close")
def close(demand_id: DemandId, reason: Reason) -> None:
    from bot.usecases.demands import answers

    run_and_show(lambda ctx: answers.close(ctx, demand_id, reason))


def facts_of(standing: "DemandStatus") -> dict[str, object]:
    from bot.wording.demands import clock_state

    demand, support, right = standing.demand, standing.support, standing.right
    by_holders = demand.kind != "trigger" and demand.party is None
    figures = {"votes": support.votes, "needed": support.needed, "of": support.whole} if by_holders else None
    return {
        "id": demand.id,
        "security_code": standing.body.code,
        "kind": demand.kind,
        "stage": standing.stage,
        "title": demand.title,
        "day": demand.day and demand.day.isoformat(),
        "meeting": standing.meeting and standing.meeting.id,
        "support": figures,
        "clocks": [
            {
                "step": each.step,
                "last": each.last.isoformat(),
                "article": citable(each.article),
                "state": clock_state(each, standing),
            }
            for each in standing.clocks
        ],
        "may_appeal": standing.may_appeal,
        "right_to_convene": right and {"cause": right.cause, "article": citable(right.article)},
    }


def run_and_show(task: Callable[["Context"], Awaitable["DemandStatus"]], as_json: bool = False) -> None:
    from bot.wording.demands import add_card

    t, standing = translator(), run_as_operator(task)
    if as_json:
        show_json(facts_of(standing))
        return
    show_blocks(add_card(Blocks(), t, standing, staff=True))
    if standing.stage == "gathering":
        say(t("demand.code", code=standing.demand.code))
