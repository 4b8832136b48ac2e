"""Questions and screens that drafting, editing and reconvening share."""

from collections.abc import Iterable
from datetime import date

from bot.chat.routes import worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.timeline import kind_name, procedure_name, run_lines, timeline_lines
from bot.i18n import Translator
from rules.meeting import Sitting
from rules.planning import earliest_day, earliest_trading_day, planned, still_to_come
from rules.rulebook import Form, Period
from rules.schedule import calendar_warnings, date_doubts
from rules.timeline import last_notice_day

FORMS: tuple[Form, ...] = ("remote", "hybrid", "onsite")


def ticked(label: str, on: bool) -> str:
    return f"{'☑' if on else '☐'} {label}"


def ask_day(
    turn: Turn, sitting: Sitting, name: str, *arguments: int | str, screen: Screen | None = None
) -> Screen:
    """The action `name` takes the day typed or, as a last argument, tapped."""
    t, today = turn.t, turn.ctx.today
    first, proposed = earliest_day(sitting, today), earliest_trading_day(sitting, today)
    soonest = planned(sitting, proposed, today)
    rule = last_notice_day(soonest)
    screen = (screen or Screen()).gap().text(t("plan.ask.last-day" if sitting.objection else "plan.ask.day"))
    screen.note(t.cite(t("plan.earliest", first=first), rule.article if rule else None))
    if proposed != first:
        screen.note(t("plan.first-trading-day", day=proposed))
    screen.warning(*map(t.explain, calendar_warnings(soonest)))
    screen.row(worded_button(t.figure(proposed), name, *arguments, proposed.isoformat()))
    return turn.ask(screen, "text", name, *arguments)


def ask_field(
    turn: Turn, field: str, name: str, *arguments: int | str, screen: Screen | None = None
) -> Screen:
    return turn.ask((screen or Screen()).gap().text(turn.t(f"draft.ask.{field}")), "text", name, *arguments)


def ask_procedure(
    turn: Turn, sitting: Sitting, offered: Iterable[str], name: str, *arguments: int | str
) -> Screen:
    """The action `name` is also given the procedure's place in the rulebook."""
    t, screen, names = turn.t, Screen().text(turn.t("plan.ask.procedure")), list(sitting.rulebook.procedures)
    for each in offered:
        rule, label = sitting.rulebook.procedures[each], procedure_name(t, each)
        notice = rule.notice or (sitting.kind.notice if sitting.kind else None)
        if notice and notice.count == 0 and not rule.objection:
            screen.note(t.cite(t("company.at-once", name=label), notice.article))
        elif period := rule.objection.runs if rule.objection else notice:
            line = t(
                "plan.runs" if rule.objection else "plan.notice-period", name=label, span=_span(t, period)
            )
            if remote := rule.remote_notice:
                line = t("plan.if-remote", line=line, span=_span(t, remote))
            screen.note(t.cite(line, period.article))
        screen.row(worded_button(label, name, *arguments, names.index(each)))
    return screen


def _span(t: Translator, period: Period) -> str:
    return t(f"plan.span.{period.unit}", count=abs(period.count))


def ask_kind(turn: Turn, sitting: Sitting, name: str, *arguments: int | str) -> Screen:
    """The action `name` is also given the kind's place in the rulebook."""
    t, screen = turn.t, Screen().text(turn.t("company.ask.kind"))
    for place, (kind, rule) in enumerate(sitting.rulebook.kinds.items()):
        span = _span(t, rule.notice)
        screen.note(t.cite(t("plan.notice-period", name=kind_name(t, kind), span=span), rule.notice.article))
        screen.row(worded_button(kind_name(t, kind), name, *arguments, place))
    return screen


def dated(turn: Turn, sitting: Sitting, day: date, *, keep_hours: bool = False) -> Sitting:
    """With its notice today."""
    return still_to_come(planned(sitting, day, turn.ctx.today, keep_hours=keep_hours), turn.ctx.now)


def ask_form(turn: Turn, name: str, *arguments: int | str) -> Screen:
    buttons = (
        worded_button(turn.t.figure(each, "form").capitalize(), name, *arguments, each) for each in FORMS
    )
    return Screen().text(turn.t("plan.ask.form")).grid(buttons)


def timeline_screen(turn: Turn, sitting: Sitting) -> Screen:
    t = turn.t
    screen = Screen().heading(t("plan.timeline")).text(*timeline_lines(t, sitting))
    return screen.note(*run_lines(t, sitting)).warning(*map(t.explain, date_doubts(sitting)))
