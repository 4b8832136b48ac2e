"""“Add my bond's rules”: plain questions, which an uploaded document may answer, and then a review."""

import asyncio

from pydantic import Field

from bot.chat.common.agenda import item_at
from bot.chat.planning import own_rulebooks as uploading
from bot.chat.planning.questions import ticked
from bot.chat.planning.starting import begin_under
from bot.chat.questions import Dialogue
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.rulebook_file import rulebook_source
from bot.i18n import Translator
from bot.readers.rules_text.proposing import Reading, read_rules
from bot.readers.rules_text.typed import typed_answers
from bot.readers.source import Source
from bot.readers.toml.rulebook_file import read_rulebook_file
from bot.readers.typed_input import typed_code
from bot.store.tables.common.forms import StoredForm
from bot.usecases.planning import defaults, own_rulebooks
from bot.usecases.planning.drafting import require_convener
from bot.wording.questionnaire import (
    answer_words,
    evidence_lines,
    quoted,
    topic_label,
    with_answers,
    with_inherited,
)
from rules.findings import refusal
from rules.questionnaire import (
    BOND_REASONS,
    QUESTIONS,
    TOPICS,
    Answer,
    Cited,
    base_of,
    standard_answer,
)
from rules.questionnaire_choices import common_answers, usual_anchor
from rules.questionnaire_faults import is_workable

routes = Routes()


class QuestionnaireForm(StoredForm, kind="QuestionnaireForm"):
    code: str
    reading: Reading | None = None
    answers: dict[str, Cited] = Field(default_factory=dict)
    to_ask: list[str] = Field(default_factory=list)
    # Of the question in hand:
    article: str | None = None
    readings: list[Answer] = Field(default_factory=list)  # of a typed answer that has several
    reasons: list[str] | None = None  # ticked so far

    @property
    def topic(self) -> str:
        if not self.to_ask:
            raise refusal("home.stale")
        return self.to_ask[0]

    @property
    def found(self) -> list[Cited]:
        return self.reading.found.get(self.topic, []) if self.reading else []

    @property
    def choices(self) -> list[Answer]:
        """The document's first."""
        usual = common_answers(base_of(self.answers), self.topic)
        return self.readings or list(dict.fromkeys([*(each.answer for each in self.found), *usual]))

    @property
    def ticked_reasons(self) -> list[str]:
        if self.reasons is not None:
            return self.reasons
        so_far = self.answers.get("no-vote") or next(iter(self.found), None)
        return list((so_far.answer if so_far else standard_answer(base_of(self.answers), "no-vote")).words)

    def settle(self, answer: Answer) -> None:
        """An answer keeps the sentence that gave it, and a changed one its article."""
        before = self.answers.get(self.topic)
        source = next((each for each in self.found if each.answer == answer), None)
        known = source or before
        article = self.article or (known.article if known else None)
        cited = Cited(answer=answer, article=article, sentence=source.sentence if source else None)
        if not is_workable(self.answers | {self.topic: cited}):
            raise refusal("questionnaire.unworkable")
        self.answers[self.to_ask.pop(0)] = cited
        self.article, self.readings, self.reasons = None, [], None

    def source(self, t: Translator) -> Source:
        return rulebook_source(t, f"{self.code}-rules.toml", self.answers, self.reading)


dialogue = Dialogue(routes, QuestionnaireForm)


async def _begun(turn: Turn, code: str) -> QuestionnaireForm:
    await require_convener(turn.ctx)
    form = QuestionnaireForm(code=typed_code(code))
    await defaults.earlier_meetings(turn.ctx, form.code, "bond")  # refuses another trustee's bond
    return form


@routes.on("tap", "rules-add")
async def ask_for_document(turn: Turn, code: str) -> Screen:
    await _begun(turn, code)
    screen = Screen().text(turn.t("questionnaire.ask-document"))
    screen.row(turn.button("questionnaire.button.by-hand", "rules-by-hand", code))
    return turn.ask(screen, "file", "rules-add", code)


@routes.on("upload", "rules-add")
async def take_document(turn: Turn, file: Source, code: str) -> Screen:
    form = await _begun(turn, code)
    if file.name.lower().endswith(".toml"):
        return await uploading.preview(turn, file)
    await turn.ctx.tx.commit()
    form.reading = await asyncio.to_thread(read_rules, file)
    form.answers, form.to_ask = form.reading.proposed, form.reading.open_topics
    return await dialogue.next_step(turn, form)


@routes.on("tap", "rules-by-hand")
async def begin_by_hand(turn: Turn, code: str) -> Screen:
    form = await _begun(turn, code)
    form.to_ask = list(QUESTIONS)
    return await dialogue.next_step(turn, form)


async def _read(_turn: Turn, form: QuestionnaireForm, text: str) -> None:
    answers, article = typed_answers(form.topic, text, usual_anchor(base_of(form.answers), form.topic))
    form.article = article or form.article
    if len(answers) == 1:
        form.settle(answers[0])
    elif answers:
        form.readings = answers


@dialogue.question("rules-question", _read, when=lambda form: form.to_ask)
async def ask(turn: Turn, form: QuestionnaireForm, form_id: int) -> Screen:
    t, topic = turn.t, form.topic
    screen = Screen().heading(t("questionnaire.heading", topic=topic_label(t, topic), count=len(form.to_ask)))
    if topic in QUESTIONS:
        screen.text(t(f"questionnaire.ask.{topic}"))
    if now := form.answers.get(topic):
        screen.text(t.cite(t("questionnaire.now", answer=answer_words(t, topic, now.answer)), now.article))
        screen.note(*([quoted(t, now.sentence, None)] if now.sentence else []))
    elif form.reading:
        why, *quotes = evidence_lines(t, form.reading, topic)
        screen.warning(why).note(*quotes)
    if form.readings:
        screen.warning(t("questionnaire.which-meant"))
    if form.article:
        screen.success(t("questionnaire.article-noted", article=t.article(form.article)))
    elif topic != "base":
        screen.note(t(f"questionnaire.hint.{_typed_as(topic)}"))
    if topic == "no-vote":
        return _ask_reasons(turn, screen, form, form_id)
    return screen.grid(
        worded_button(answer_words(t, topic, each), "rules-choice", form_id, place)
        for place, each in enumerate(form.choices)
    )


def _typed_as(name: str) -> str:
    topic = TOPICS[name]
    if name in ("record-date", "proxy", "records"):
        return name
    if topic.periods:
        return "period"
    return "majority" if topic.thresholds else "share" if topic.portion else "article"


def _ask_reasons(turn: Turn, screen: Screen, form: QuestionnaireForm, form_id: int) -> Screen:
    for place, reason in enumerate(BOND_REASONS):
        label = ticked(turn.t.figure(reason, "reason"), reason in form.ticked_reasons)
        screen.row(worded_button(label, "rules-reason", form_id, place))
    return screen.row(turn.button("questionnaire.button.ticked", "rules-reasons", form_id, tone="primary"))


@routes.on("tap", "rules-choice")
async def choose(turn: Turn, form_id: int, place: int) -> Screen:
    form = await turn.form(QuestionnaireForm, form_id)
    form.settle(item_at(form.choices, place))
    return await dialogue.next_step(turn, form)


@routes.on("tap", "rules-reason")
async def tick_reason(turn: Turn, form_id: int, place: int) -> Screen:
    form = await turn.form(QuestionnaireForm, form_id)
    chosen = set(form.ticked_reasons) ^ set(BOND_REASONS[place : place + 1])
    form.reasons = [each for each in BOND_REASONS if each in chosen]
    return (await ask(turn, form)).in_place()


@routes.on("tap", "rules-reasons")
async def take_reasons(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(QuestionnaireForm, form_id)
    if form.topic != "no-vote":
        raise refusal("home.stale")
    form.settle(Answer(words=tuple(form.ticked_reasons)))
    return await dialogue.next_step(turn, form)


@dialogue.step(tap="rules-review")
async def review(turn: Turn, form: QuestionnaireForm) -> Screen:
    t, file = turn.t, read_rulebook_file(form.source(turn.t))
    screen = Screen().heading(t("questionnaire.review", title=file.rulebook.title))
    with_inherited(t, with_answers(t, screen, form.answers, form.reading), form.answers, file.rulebook).gap()
    if file.source.name in await own_rulebooks.stored_files(turn.ctx):
        screen.warning(t("rulebook.replaces", file=file.source.name))
    form_id = await turn.keep(form)
    screen.text(t("questionnaire.confirm"))
    screen.row(turn.button("questionnaire.button.confirm", "rules-confirm", form_id, tone="primary"))
    return screen.row(
        turn.button("questionnaire.button.change", "rules-topics", form_id),
        turn.button("home.button.cancel", "cancel"),
    )


@routes.on("tap", "rules-topics")
async def ask_which(turn: Turn, form_id: int) -> Screen:
    base = base_of((await turn.form(QuestionnaireForm, form_id)).answers)
    buttons = (
        worded_button(topic_label(turn.t, name), "rules-change", form_id, name)
        for name in TOPICS
        if name != "objection" or standard_answer(base, name).spans
    )
    screen = Screen().text(turn.t("questionnaire.ask-which")).grid(buttons, across=2)
    return screen.row(turn.button("questionnaire.button.back", "rules-review", form_id))


@routes.on("tap", "rules-change")
async def change(turn: Turn, form_id: int, topic: str) -> Screen:
    form = await turn.form(QuestionnaireForm, form_id)
    if topic not in TOPICS:
        raise refusal("home.stale")
    form.to_ask = [topic]
    return await ask(turn, form)


@dialogue.confirm("rules-confirm")
async def confirm(turn: Turn, form: QuestionnaireForm) -> list[Screen]:
    if form.to_ask:
        raise refusal("home.stale")
    source = form.source(turn.t)
    await own_rulebooks.save(turn.ctx, source)
    saved = Screen().success(turn.t("questionnaire.saved")).attach(source.name, source.content)
    rulebook, issuer = read_rulebook_file(source).rulebook, form.reading.issuer if form.reading else None
    return [saved, await begin_under(turn, source.name, rulebook, form.code, issuer)]
