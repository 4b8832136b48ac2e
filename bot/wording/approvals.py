"""Who must approve a deal, and each test behind the answer, in words."""

from fractions import Fraction

from bot.i18n import Translator
from rules.approvals.deciding import Answer, Deal, Trial
from rules.approvals.facts import FACTS, NOT_APPLICABLE, Value, fact_at, in_decimals, split
from rules.approvals.measuring import Reading
from rules.approvals.ruleset import Comparison, Is, Majority, Step, Vote

_RATIO_PLACES = range(2, 15)


def fact_name(t: Translator, key: str) -> str:
    number, name = split(key)
    words = t(f"approval.fact.{name}")
    return t("approval.of-earlier", number=number, name=words) if number else words


def value_words(t: Translator, key: str, value: Value) -> str:
    form = fact_at(key).form
    if isinstance(value, bool):
        return t("approval.yes" if value else "approval.no")
    if isinstance(value, str):
        return t(
            "approval.not-applicable" if value == NOT_APPLICABLE else f"approval.is.{split(key)[1]}.{value}"
        )
    if not isinstance(value, Fraction) or form == "count":
        return t.figure(value)
    if form == "percent":
        return f"{in_decimals(value * 100)}%"
    whole, point, part = in_decimals(abs(value)).partition(".")
    figure = f"{int(whole):,}{point}{part and part.ljust(2, '0')}"
    return t("approval.yuan", sign="-" if value < 0 else "", sum=figure)


def fact_line(t: Translator, key: str, value: Value) -> str:
    return t("approval.pair", name=fact_name(t, key), value=value_words(t, key, value))


def verdict(t: Translator, answer: Answer) -> str:
    if answer.decider is None:
        return t("approval.undecided", possible=[t(f"approval.decider.{each}") for each in answer.possible])
    return t.cite_all(t(f"approval.verdict.{answer.decider}"), answer.articles)


def majority_line(t: Translator, majority: Majority) -> str:
    votes = t("approval.and").join(_vote(t, each) for each in majority.votes)
    return t.cite(t(f"approval.majority.{majority.body}", votes=votes), majority.article)


def step_line(t: Translator, step: Step) -> str:
    return t.cite(t(f"approval.step.{step.name}", **step.figures), step.article)


def caveat(t: Translator, deal: Deal) -> str:
    return t.cite(t("approval.caveat"), deal.rules.article)


def trial_lines(t: Translator, trial: Trial) -> list[str]:
    """A heading, and the workings under it."""
    heading = t(
        "approval.trial-unsaid" if trial.test.gives == "unsaid" else "approval.trial",
        article=t.article(trial.test.article),
        decider=t(f"approval.decider.{trial.test.gives}"),
        result=t(f"approval.result.{trial.result}"),
    )
    lines, last = [], None
    for each in trial.readings:
        if isinstance(each.clause, Is):
            lines.append(_fact_read(t, each.clause, each.given))
            continue
        if (each.clause.figure, each.clause.plus) != last:
            lines.append(_figure(t, each.clause, each))
            last = each.clause.figure, each.clause.plus
        if each.figure.applies and (each.figure.least or not each.figure.needs):
            lines.append(_compared(t, each.clause, each))
    for excuse in trial.excuses:
        grounds = t("approval.and").join(_ground(t, each) for each in excuse.readings)
        lines.append(t.cite(t("approval.exempt", grounds=grounds), excuse.article))
    return [heading, *lines]


def left_out_lines(t: Translator, answer: Answer) -> list[str]:
    lines = (
        t(f"approval.left-out.{why}", number=number, decider=t(f"approval.decider.{each.test.gives}"))
        for each in answer.trials
        for number, why in each.left_out.items()
    )
    return sorted(set(lines))


def _vote(t: Translator, vote: Vote) -> str:
    code = "approval.vote.inclusive" if vote.inclusive else "approval.vote.exclusive"
    return t(code, share=vote.share, whole=t(f"approval.whole.{vote.of}"))


def _fact_read(t: Translator, clause: Is, given: Value | None) -> str:
    if given is None:
        choices = [value_words(t, clause.fact, each) for each in clause.among]
        return t("approval.applies-if", name=fact_name(t, clause.fact), choices=choices)
    return fact_line(t, clause.fact, given)


def _ground(t: Translator, reading: Reading) -> str:
    clause = reading.clause
    if isinstance(clause, Is):
        return _fact_read(t, clause, reading.given)
    return t("approval.ground", figure=_figure(t, clause, reading), line=_line(t, clause))


def _figure(t: Translator, clause: Comparison, reading: Reading) -> str:
    span, key = reading.figure, clause.figure[0]
    names = [fact_name(t, each) for each in clause.figure]
    name = t("approval.higher-of", names=names) if len(names) > 1 else names[0]
    value = value_words(t, key, span.least if span.applies else NOT_APPLICABLE)
    if span.needs:
        value = t("approval.or-more", value=value) if span.least else t("approval.not-given")
    elif FACTS[key].form == "per-share":
        value = t("approval.absolute", value=value)
    if reading.added:
        other = fact_name(t, clause.plus) if clause.plus else t("approval.earlier-deals")
        value = t("approval.including", value=value, name=other, part=value_words(t, key, reading.added))
    return t("approval.pair", name=name, value=value)


def _line(t: Translator, clause: Comparison) -> str:
    limit = (
        f"{in_decimals(clause.limit * 100)}%" if clause.of else value_words(t, clause.figure[0], clause.limit)
    )
    return t(f"approval.word.{clause.word}", limit=limit)


def _compared(t: Translator, clause: Comparison, reading: Reading) -> str:
    holds = reading.holds
    outcome = (
        t("approval.yes" if holds else "approval.no") if isinstance(holds, bool) else t("approval.unknown")
    )
    question = t("approval.compared", line=_line(t, clause), outcome=outcome)
    if clause.of is None:
        return question
    name = fact_name(t, clause.of)
    if reading.given is None:
        return t("approval.ratio.no-base", name=name, question=question)
    base = value_words(t, clause.of, reading.given)
    if reading.ratio is None:
        return t("approval.ratio.none", name=name, base=base, question=question)
    ratio = _ratio(reading.ratio, clause.limit)
    return t("approval.ratio.of", name=name, base=base, ratio=ratio, question=question)


def _ratio(ratio: Fraction, limit: Fraction) -> str:
    """Cut, not rounded, and never so short that a ratio beside the line seems to be on it."""
    for places in _RATIO_PLACES:
        shown = in_decimals(ratio * 100, places)
        if Fraction(shown) == ratio * 100:
            return f"{shown}%"
        if Fraction(shown) not in (0, limit * 100):
            break
    return f"{shown}…%"
