"""Answers about a bond's own rules in words: each with its source, and what the base adds unasked."""

from collections.abc import Mapping

from bot.i18n import Translator
from bot.readers.rules_text.proposing import Reading
from bot.wording.blocks import AnyBlocks, shorten
from bot.wording.common import portion_words
from bot.wording.planning import clauses_of, without_file_names
from rules.questionnaire import NONE, TOPICS, Answer, Cited, Span
from rules.rulebook import Rulebook
from rules.rulebook_parts import Location
from rules.shelf import unnumbered

_LONGEST_QUOTE = 300
_SELF_EVIDENT: list[Location] = [("body",), ("votes_per",), ("articles", "one_vote")]


def topic_label(t: Translator, topic: str) -> str:
    return t(f"questionnaire.topic.{topic}")


def answer_words(t: Translator, topic: str, answer: Answer) -> str:
    if answer == NONE:
        return t("questionnaire.stays" if topic == "record-moves" else "questionnaire.none")
    if answer.thresholds:
        whole = "outstanding" if topic in ("demand", "adding") else None
        shares = (portion_words(t, each, whole or each.of) for each in answer.thresholds)
        return t("questionnaire.and").join(shares)
    if answer.spans:
        return _periods(t, topic, answer.spans)
    if topic == "no-vote":
        return t.figure(answer.words, "reason")
    if topic == "convener":
        return t("questionnaire.or").join(t(f"notice.party.{each}") for each in answer.words)
    return t("questionnaire.also").join(t(f"questionnaire.word.{each}") for each in answer.words)


def _periods(t: Translator, topic: str, spans: tuple[Span, ...]) -> str:
    first, last = (_length(t, each) for each in (spans[0], spans[-1]))
    if topic == "record-date":
        shape = "within" if len(spans) == 1 else "exactly" if first == last else "between"
        return t(f"questionnaire.record.{shape}", first=first, last=last)
    if topic == "records":
        return t("questionnaire.kept", span=first, anchor=t(f"rulebook.anchor.{spans[0].anchor}"))
    after = TOPICS[topic].after or spans[0].anchor == "submission"
    side = "within" if after else "before" if spans[0].count else "just-before"
    words = t(f"questionnaire.period.{side}", span=first, anchor=t(f"rulebook.anchor.{spans[0].anchor}"))
    return t("plan.if-remote", line=words, span=last) if len(spans) > 1 else words


def _length(t: Translator, span: Span) -> str:
    if span.unit == "hours":
        return t("questionnaire.hours", count=span.count)
    return t(f"rulebook.span.{span.unit}", count=span.count)


def quoted(t: Translator, sentence: str, article: str | None) -> str:
    return t.cite(t("questionnaire.quote", sentence=shorten(sentence, _LONGEST_QUOTE)), article)


def evidence_lines(t: Translator, reading: Reading, topic: str) -> list[str]:
    """Why the document does not settle a topic, and its sentences on it."""
    found, unclear = reading.found.get(topic, []), reading.unclear.get(topic, [])
    quotes = [(each.sentence, each.article) for each in found if each.sentence]
    quotes = list(dict.fromkeys(quotes + [(each.sentence, each.article) for each in unclear]))
    why = "missing" if not quotes else "unclear" if unclear or len(quotes) == 1 else "disagree"
    return [t(f"questionnaire.why.{why}"), *(quoted(t, *each) for each in quotes)]


def with_answers(
    t: Translator, lines: AnyBlocks, answers: Mapping[str, Cited], reading: Reading | None
) -> AnyBlocks:
    unsaid = reading.absent if reading else []
    absent = [name for name in unsaid if answers.get(name) == Cited(answer=NONE)]
    last = None
    for name in TOPICS:
        if name in answers and name not in absent:
            cited = answers[name]
            line = t(
                "questionnaire.line", topic=topic_label(t, name), answer=answer_words(t, name, cited.answer)
            )
            lines.text(t.cite(line, cited.article))
            if cited.sentence:
                is_same = cited.sentence == last
                lines.note(t("questionnaire.same-quote") if is_same else quoted(t, cited.sentence, None))
            last = cited.sentence
    if absent:
        lines.gap().warning(t("questionnaire.absent", topics=[topic_label(t, each) for each in absent]))
    for name in TOPICS:
        if reading and name not in answers and (name in reading.unclear or name in reading.open_topics):
            why, *quotes = evidence_lines(t, reading, name)
            lines.gap().warning(t("questionnaire.line", topic=topic_label(t, name), answer=why)).note(*quotes)
    return lines


def with_inherited(
    t: Translator, lines: AnyBlocks, answers: Mapping[str, Cited], rulebook: Rulebook
) -> AnyBlocks:
    """Every clause that no answer gave, under the name of what it belongs to."""
    answered = [where for name in answers for where in TOPICS[name].locations] + _SELF_EVIDENT
    clauses = clauses_of(t, Rulebook.model_validate(unnumbered(rulebook.model_dump(), lambda *_: True)))
    texts = {each.where: without_file_names(t, each.text) for each in clauses}
    tables = {each.where[:steps] for each in clauses for steps in range(1, len(each.where))}
    groups: dict[str, list[str]] = {}
    for clause in clauses:
        above = [clause.where[:steps] for steps in range(1, len(clause.where) + 1)]
        if clause.where not in tables and not any(each in answered for each in above):
            name = " › ".join(texts[each] for each in above[:-1] if each in texts)
            groups.setdefault(name, []).append(texts[clause.where])
    lines.heading(t("questionnaire.inherited")).note(t("questionnaire.inherited-hint"))
    for name, said in groups.items():
        if name:
            lines.note("· " + t("questionnaire.line", topic=name, answer=t("questionnaire.also").join(said)))
        else:
            lines.note(*(f"· {each}" for each in said))
    return lines
