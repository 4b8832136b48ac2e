"""A rulebook's clauses by topic, marked where they are our decision or differ from the rulebook extended."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from pydantic import BaseModel

from bot.i18n import Translator
from bot.readers.toml.rulebook_file import RulebookFile
from bot.wording.common import portion_phrase
from rules.basics import Text
from rules.rulebook import Hour, MonthLimit, Period, Rulebook
from rules.rulebook_parts import Location, is_article_key, shape_of
from rules.shelf import NEUTRAL_NAMES, bundled_rulebook, extended, unnumbered
from rules.threshold import Portion, Threshold

# What a portion is of, where it is not the whole register.
_WHOLES = {("quorum",): "entitled", ("deferral", "attending"): "attending"}
_CHOICES = {("body",), ("votes_per",), ("blanks", "spoiled"), ("blanks", "missing")}
_NAMES = {("replaced_by",)}
_ANY_TIME = ("proxy", "lodge_hours_before")  # with no limit in the text, ours is the proxy's ballot
# Worth a sentence when they are left out.
_ABSENCES = {
    ("quorum",),
    ("record_date",),
    ("record_date", "moves"),
    ("added_proposals",),
    ("change_by",),
    ("announce_by",),
    _ANY_TIME,
    ("matters", "thresholds"),
    ("records", "keep"),
}
# The engine does these whether or not the text has an article for them.
_DONE_ANYWAY = {("articles", each) for each in ("first_vote", "conflict_group", "class_vote", "secrecy")}
_KNOWN_NAMES = {
    "procedures": ("ordinary", "urgent", "reconvened", "short-notice", "objection"),
    "kinds": ("annual", "extraordinary", "regular", "interim"),
    "matters": (
        *("general", "major", "forbidden", "special", "related-guarantee"),
        *("election", "guarantee", "financial-aid"),
    ),
}
# The keys at the top of a file, by topic. Any other comes under the last.
TOPICS = {
    "body": ("body", "meeting_name", "replaced_by", "votes_per"),
    "calling": ("convening", "demands", "triggers"),
    "dates": (
        "kinds",
        "procedures",
        "record_date",
        "registration_by",
        "added_proposals",
        "change_by",
        "changes",
    ),
    "voting": ("voting_hours", "no_vote", "closing_register", "proxy", "blanks", "small_investors"),
    "passing": ("quorum", "matters", "referral", "deferral", "retry_after"),
    "afterwards": ("officers", "announce_by", "records"),
    "other": ("articles",),
}


@dataclass(frozen=True)
class Clause:
    where: Location
    text: str
    depth: int = 0
    ours: bool = False  # no article stands behind it


def clauses_of(t: Translator, rulebook: Rulebook) -> list[Clause]:
    t = t.about(rulebook)
    parts = ((key, part) for key, part in rulebook if key not in ("title", "own_articles"))
    return [clause for key, part in parts for clause in _clauses(t, (key,), part, None, 0)]


def _clauses(
    t: Translator, where: Location, part: object, article: str | None, depth: int
) -> Iterator[Clause]:
    """`article` is that of the table which the part stands in."""
    shape = shape_of(where)
    if isinstance(part, dict):
        for name, each in part.items():
            yield from _clauses(t, (*where, name), each, article, depth)
    elif isinstance(part, BaseModel) and not isinstance(part, Period | Portion | Hour | MonthLimit | Text):
        yield from _table(t, where, part, depth)
    elif part is None and shape in _DONE_ANYWAY:
        yield Clause(where, _say(t, where), depth, ours=True)
    elif part is None or part is False or part == ():
        if shape in _ABSENCES:
            yield Clause(where, t(f"rulebook.absent.{'.'.join(shape)}"), depth, ours=shape == _ANY_TIME)
    elif isinstance(part, tuple) and isinstance(part[0], Threshold):
        for place, each in enumerate(part):
            yield from _clauses(t, (*where, place), each, article, depth)
    elif shape == ("convening", "by"):
        yield Clause(where, t.cite(_say(t, where, t(f"notice.party.{part}")), article), depth)
    else:
        text, cited = _sentence(t, where, part, article)
        yield Clause(where, t.cite(text, cited), depth, ours=isinstance(part, Portion) and not cited)


def _table(t: Translator, where: Location, table: BaseModel, depth: int) -> Iterator[Clause]:
    """A line that says what it is, unless it only gathers articles, and its parts beneath."""
    article, inner = next((value for key, value in table if is_article_key(key)), None), depth
    if where not in (("articles",), ("changes",)):
        name = _item(t, shape_of(where)[-1], str(where[-1]))
        yield Clause(where, t.cite(_say(t, where, name), article), depth)
        inner += 1
    for key, part in table:
        if key != "article":
            yield from _clauses(t, (*where, key), part, article, inner)


def _sentence(t: Translator, where: Location, part: object, article: str | None) -> tuple[str, str | None]:
    shape = shape_of(where)
    match part:
        case Period() if shape == ("triggers", "delay"):  # it runs on from the last day, not from its anchor
            return _say(t, where, _span(t, part)), part.article
        case Period():
            return _say(t, where, _period(t, part)), part.article
        case Portion() if "backing" in shape:
            key = "rulebook.backing.inclusive" if part.inclusive else "rulebook.backing.exclusive"
            return t(key, share=part.share), part.article or article
        case Portion():
            whole = part.of if isinstance(part, Threshold) else _WHOLES.get(shape, "outstanding")
            uncited = part.model_copy(update={"article": None})
            return _say(t, where, portion_phrase(t, uncited, whole)), part.article
        case Hour():
            side = "on" if not part.days else "before" if part.days < 0 else "after"
            clock = part.at.isoformat("seconds" if part.at.second else "minutes")
            return _say(t, where, t(f"rulebook.hour.{side}", count=abs(part.days), clock=clock)), article
        case MonthLimit():
            return _say(t, where, part.month), part.article
        case str() if shape in _CHOICES:
            return t(f"rulebook.say.{'.'.join(shape)}.{part}"), article
        case str() if shape not in _NAMES:
            return _say(t, where), part
        case tuple():
            return _say(t, where, [_item(t, shape[-1], each) for each in part]), article
        case _:
            return _say(t, where, part), article


def _say(t: Translator, where: Location, value: object = "") -> str:
    return t(f"rulebook.say.{'.'.join(shape_of(where))}", value=value)


def _period(t: Translator, period: Period) -> str:
    side = "on" if not period.count else "before" if period.count < 0 else "after"
    return t(f"rulebook.period.{side}", span=_span(t, period), anchor=t(f"rulebook.anchor.{period.anchor}"))


def _span(t: Translator, period: Period) -> str:
    return t(f"rulebook.span.{period.unit}", count=abs(period.count))


def _item(t: Translator, key: str, item: str) -> str:
    """One of a list or of a named table. A name comes with the word that a meeting file uses for it."""
    if key in ("others", "to", "backing"):
        return t(f"notice.party.{item}")
    if key == "left_out":
        return t(f"rulebook.left-out.{item}")
    if key in ("reasons", "barred"):
        return t.figure(item, "reason")
    words = t(f"rulebook.name.{item}") if item in _KNOWN_NAMES.get(key, ()) else item
    return item if words == item else t("rulebook.named", words=words, name=item)


def without_file_names(t: Translator, text: str) -> str:
    """A clause for a reader who writes no meeting file, and has no use for the file's word for a thing."""
    for name in chain(*_KNOWN_NAMES.values()):
        words = t(f"rulebook.name.{name}")
        text = text.replace(t("rulebook.named", words=words, name=name), words)
    return text


@dataclass(frozen=True)
class Line:
    text: str
    depth: int = 0
    changed: bool = False


@dataclass(frozen=True)
class Explanation:
    title: str
    notes: list[str]
    topics: dict[str, list[Line]]
    changes: list[str]  # each under the name of what it belongs to


def rulebook_label(t: Translator, name: str, rulebook: Rulebook) -> str:
    """A neutral title suits a notice, and says too little on a button."""
    if name not in NEUTRAL_NAMES:
        if any(rulebook.title == bundled_rulebook(each).title for each in NEUTRAL_NAMES):
            return t("rulebook.neutral.label", title=rulebook.title, kind=name)
        return t.figure(rulebook.title)
    return t("rulebook.neutral.label", title=rulebook.title, kind=t(f"rulebook.neutral.{name}"))


def gist_lines(t: Translator, name: str, rulebook: Rulebook) -> list[str]:
    """The few rules by which a trustee can tell which neutral rulebook is like their own."""
    if name not in NEUTRAL_NAMES:
        return []
    telling: list[Location] = [("convening", "by"), ("procedures", "ordinary", "notice"), ("quorum",)]
    telling.append(("matters", "general", "thresholds", 0))
    said = {each.where: each.text for each in clauses_of(t, rulebook)}
    rules = t("doc.clause-separator").join(said[where] for where in telling)
    return [t("plan.line", name=t(f"rulebook.neutral.{name}"), value=rules)]


def topic_name(t: Translator, topic: str) -> str:
    return t(f"rulebook.topic.{topic}")


def explained(t: Translator, file: RulebookFile) -> Explanation:
    own = {each.where: each for each in clauses_of(t, file.rulebook)}
    base = own
    notes = [t("rulebook.legend.ours")] if any(each.ours for each in own.values()) else []
    if file.base:
        base_title = bundled_rulebook(file.base).title
        inherited = Rulebook.model_validate(extended({"extends": file.base, "title": base_title}))
        # In this file's words, so that renaming the meeting does not mark every clause that mentions it.
        alike = inherited.model_copy(update={"meeting_name": file.rulebook.meeting_name})
        base = {each.where: each for each in clauses_of(t, alike) if each.where != ("meeting_name",)}
        base |= {each.where: each for each in clauses_of(t, inherited) if each.where == ("meeting_name",)}
        notes.insert(0, t("rulebook.legend.extends", title=inherited.title, name=file.base))
    topics: dict[str, list[Line]] = {topic: [] for topic in TOPICS}
    changes = []
    # Giving a rule its article does not change it.
    bare = Rulebook.model_validate(unnumbered(file.rulebook.model_dump(), lambda _where, _article: True))
    uncited = {each.where: each.text for each in clauses_of(t, bare)}
    for clause in sorted(_with_removed(own, base), key=_place):
        now, was = own.get(clause.where), base.get(clause.where)
        only_numbered = now and was and uncited[clause.where] == was.text
        line = _line(t, now, now if only_numbered else was)
        topics[_topic(clause)].append(line)
        if line.changed:
            above = (own.get(clause.where[:steps]) for steps in range(1, len(clause.where)))
            changes.append(" › ".join([*(each.text for each in above if each), line.text]))
    return Explanation(t.figure(file.rulebook.title), notes, topics, changes)


def _with_removed(own: dict[Location, Clause], base: dict[Location, Clause]) -> list[Clause]:
    """What was removed stands where it stood. A removed table is named once, without its parts."""
    merged, place = list(own.values()), 0
    for where, clause in base.items():
        above = (where[:steps] for steps in range(1, len(where)))
        if where in own:
            place = merged.index(own[where]) + 1
        elif all(each in own or each not in base for each in above):
            merged.insert(place, clause)
            place += 1
    return merged


def _line(t: Translator, now: Clause | None, was: Clause | None) -> Line:
    if now is None:
        assert was is not None
        return Line(t("rulebook.mark.removed", was=was.text), was.depth, changed=True)
    text = t("rulebook.mark.ours", text=now.text) if now.ours else now.text
    if was is None:
        return Line(t("rulebook.mark.added", text=text), now.depth, changed=True)
    if was.text != now.text:
        return Line(t("rulebook.mark.changed", text=text, was=was.text), now.depth, changed=True)
    return Line(text, now.depth)


def _topic(clause: Clause) -> str:
    return next((topic for topic, keys in TOPICS.items() if clause.where[0] in keys), "other")


def _place(clause: Clause) -> int:
    keys = TOPICS[_topic(clause)]
    return keys.index(clause.where[0]) if clause.where[0] in keys else len(keys)
