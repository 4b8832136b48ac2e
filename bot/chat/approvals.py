"""Which body must approve a deal: one question at a time, for as long as the answer depends on it."""

from fractions import Fraction
from typing import Self

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import paged
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.formats.cells import folded
from bot.readers.toml.deal_file import read_value
from bot.store.tables.common.forms import StoredForm
from bot.usecases import approvals
from bot.wording import approvals as wording
from bot.wording.approvals import fact_line
from rules.approvals.deciding import Answer, Deal, Trial, decide
from rules.approvals.facts import EARLIER, NOT_APPLICABLE, Kind, Value, fact_at, split
from rules.approvals.ruleset import rule_set, rule_set_names
from rules.basics import beijing_day
from rules.findings import refusal

routes = Routes(figure_prompts={"approval-figure"})


class DealForm(StoredForm, kind="Enquiry"):
    body_id: int
    rule_set: str
    kind: Kind
    answers: dict[str, str]
    previous: int | None = None  # the form of the question before

    @property
    def deal(self) -> Deal:
        facts = {key: restored(key, text) for key, text in self.answers.items()}
        return Deal(rule_set(self.rule_set), self.kind, facts)

    def answered(self, form_id: int, key: str, value: Value) -> Self:
        return self.model_copy(update={"answers": {**self.answers, key: str(value)}, "previous": form_id})


def restored(key: str, text: str) -> Value:
    if text == NOT_APPLICABLE:
        return text
    choices = fact_at(key).choices
    return next(each for each in choices if str(each) == text) if choices else Fraction(text)


async def _reopen(turn: Turn, form_id: int) -> DealForm:
    form = await turn.form(DealForm, form_id)
    await approvals.require_asker(turn.ctx, form.body_id)
    return form


routes.offer(Offer("manage", "approval.button.open", "approval"))


@routes.on("tap", "approval")
async def choose_company(turn: Turn, page: int = 0) -> Screen:
    known = await approvals.companies(turn.ctx)
    if len(known) < 2:
        return await open_company(turn, known[0].id if known else approvals.NO_BODY)
    shown, turners = paged(turn, known, page, "approval")
    t = turn.t
    offers = (
        worded_button(
            f"{each.code} · {t.figure(each.name)} · {t.figure(each.kind, 'body')}", "approval-of", each.id
        )
        for each in shown
    )
    return Screen().text(t("approval.which-company")).grid(offers).row(*turners)


@routes.on("tap", "approval-of")
async def open_company(turn: Turn, body_id: int) -> Screen:
    known, names = await approvals.remembered(turn.ctx, body_id), rule_set_names()
    if known and known.rule_set in names:
        return await choose_kind(turn, body_id, names.index(known.rule_set))
    return await choose_rules(turn, body_id)


@routes.on("tap", "approval-rules")
async def choose_rules(turn: Turn, body_id: int) -> Screen:
    await approvals.require_asker(turn.ctx, body_id)
    offers = (
        worded_button(turn.t.figure(rule_set(name).title), "approval-kinds", body_id, place)
        for place, name in enumerate(rule_set_names())
    )
    screen = Screen().heading(turn.t("approval.button.open")).text(turn.t("approval.which-rules"))
    return screen.grid(offers).row(turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "approval-kinds")
async def choose_kind(turn: Turn, body_id: int, place: int, afresh: int = 0) -> Screen:
    """`afresh` sets the kept figures aside. They are replaced only once a new one is given."""
    t, known = turn.t, await approvals.remembered(turn.ctx, body_id)
    rules = rule_set(item_at(rule_set_names(), place))
    screen, changes = Screen().heading(t.figure(rules.title)), []
    if afresh:
        screen.note(t("approval.afresh"))
    elif known and known.figures:
        screen.text(t("approval.remembered", day=beijing_day(known.saved_at)))
        screen.text(*(fact_line(t, key, restored(key, text)) for key, text in known.figures.items())).gap()
        changes.append(turn.button("approval.button.new-figures", "approval-kinds", body_id, place, 1))
    offers = (
        turn.button(f"approval.kind.{each}", "approval-kind", body_id, place, afresh, each)
        for each in rules.kinds
    )
    screen.text(t("approval.which-kind")).grid(offers, across=2)
    return screen.row(*changes, turn.button("approval.button.other-rules", "approval-rules", body_id))


@routes.on("tap", "approval-kind")
async def begin(turn: Turn, body_id: int, place: int, afresh: int, kind: Kind) -> Screen:
    known, name = await approvals.remembered(turn.ctx, body_id), item_at(rule_set_names(), place)
    if kind not in rule_set(name).kinds:
        raise refusal("home.stale")
    figures = known.figures if known else {}
    await approvals.remember(turn.ctx, body_id, name, figures)
    form = DealForm(body_id=body_id, rule_set=name, kind=kind, answers={} if afresh else figures)
    return await go_on(turn, await turn.keep(form))


routes.also_commands("approval")


_SHORT_LABEL = 18


@routes.on("tap", "approval-ask")
async def go_on(turn: Turn, form_id: int) -> Screen:
    t, form = turn.t, await _reopen(turn, form_id)
    answer, screen = decide(form.deal), Screen()
    if form.previous:  # read back, so that a slip of 万 for 亿 is seen
        key, text = list(form.answers.items())[-1]
        screen.note(wording.fact_line(t, key, restored(key, text))).gap()
    back = [turn.button("home.button.back", "approval-ask", form.previous)] if form.previous else []
    if not answer.missing:
        _conclude(turn, screen, form, answer)
        if answer.trials:
            screen.row(turn.button("approval.button.tests", "approval-tests", form_id))
        return screen.row(*back, turn.button("approval.button.another", "approval-of", form.body_id))
    key = answer.missing[0]
    (number, name), fact = split(key), fact_at(key)
    if number:
        screen.heading(t("approval.earlier-deal", number=number))
    screen.text(t(f"approval.ask.{name}"))
    if not fact.choices:
        screen.note(t(f"approval.how.{fact.form}"))
    offers = [
        worded_button(label, "approval-pick", form_id, place)
        for place, label in enumerate(_offered(turn, key))
    ]
    screen.grid(offers, across=2 if all(len(each.label) <= _SHORT_LABEL for each in offers) else 1).row(*back)
    return turn.ask(screen, "text", "approval-figure", form_id)


@routes.on("tap", "approval-pick")
async def take_tap(turn: Turn, form_id: int, place: int) -> Screen:
    form, key = await _question_at(turn, form_id)
    return await _take(turn, form, form_id, key, item_at(list(_offered(turn, key).values()), place))


@routes.on("answer", "approval-figure")
async def take_text(turn: Turn, text: str, form_id: int) -> Screen:
    form, key = await _question_at(turn, form_id)
    for label, value in _offered(turn, key).items():
        if folded(label) == folded(text):
            return await _take(turn, form, form_id, key, value)
    if fact_at(key).form == "choice":
        raise refusal("approval.bad.tap-one")
    return await _take(turn, form, form_id, key, read_value(fact_at(key), text))


@routes.on("tap", "approval-tests")
async def show_tests(turn: Turn, form_id: int) -> Screen:
    form = await _reopen(turn, form_id)
    answer = decide(form.deal)
    screen = _with_trials(turn, Screen().heading(wording.verdict(turn.t, answer)), answer.trials)
    return screen.row(turn.button("approval.button.another", "approval-of", form.body_id))


def _offered(turn: Turn, key: str) -> dict[str, Value]:
    """By the label of its button."""
    fact = fact_at(key)
    if key == EARLIER:
        return {turn.t("approval.button.none"): Fraction(0)}
    values = (NOT_APPLICABLE,) if fact.optional else fact.choices
    return {wording.value_words(turn.t, key, each): each for each in values}


async def _question_at(turn: Turn, form_id: int) -> tuple[DealForm, str]:
    form = await _reopen(turn, form_id)
    return form, item_at(decide(form.deal).missing, 0)


async def _take(turn: Turn, form: DealForm, form_id: int, key: str, value: Value) -> Screen:
    form = form.answered(form_id, key, value)
    if fact_at(key).audited:
        await approvals.remember(turn.ctx, form.body_id, form.rule_set, form.answers)
    return await go_on(turn, await turn.keep(form))


def _conclude(turn: Turn, screen: Screen, form: DealForm, answer: Answer) -> None:
    t = turn.t
    screen.heading(wording.verdict(t, answer))
    screen.text(*(wording.majority_line(t, each) for each in answer.majorities))
    screen.text(*(wording.step_line(t, each) for each in answer.steps if not each.reminder))
    # One exemption may lift several tests, and the first shows it.
    excused = {each.excuses[0].article: each for each in reversed(answer.trials) if each.excuses}
    decisive = [each for each in answer.trials if each.result == "met" and each.test.gives == answer.decider]
    _with_trials(turn, screen, [*decisive, *excused.values()]).gap()
    screen.note(*wording.left_out_lines(t, answer))
    screen.note(*(wording.step_line(t, each) for each in answer.steps if each.reminder))
    screen.note(wording.caveat(t, form.deal))


def _with_trials(turn: Turn, screen: Screen, trials: list[Trial]) -> Screen:
    for trial in trials:
        title, *workings = wording.trial_lines(turn.t, trial)
        screen.gap().text(title).note(*workings)
    return screen
