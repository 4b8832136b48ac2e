"""Fills messages with figures, each written as the reader's language writes it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from fractions import Fraction
from functools import cache, lru_cache, reduce
from string import Formatter

from babel import Locale
from babel.dates import format_date
from babel.numbers import get_group_symbol

from bot.i18n.catalogue import lookup
from bot.i18n.vocabulary import Subject, Vocabulary
from rules.articles import COMPANY_LAW, citable
from rules.basics import Text, in_beijing
from rules.findings import Finding

_LONGEST_LIST = 20
_MEETING_TERMS = ("meeting", "holders-meeting")
_locale = cache(Locale.parse)
_group_symbol = cache(get_group_symbol)


@dataclass(frozen=True)
class Translator:
    """`t("vote.review", votes=1200)`. Messages and figures are plain text: no channel reads markup in them.

    A placeholder may name a form:
      `{row:raw}`         as it is, with no separators
      `{time:seconds}`    a time to the second
      `{place:numeral}`   a number as a heading or an ordinal has it: 十二
      `{total:votes}`     a number with its noun, from the plural message `word.count.votes`
      `{answer:choice}`   a code in words, from `word.choice.<code>`

    `{#holder}` is the body's own word, from `term.holder`, and `{#Holder}` the same with a capital.
    Where a word will not do, a message has a variant whose context is the kind of body, or `neutral`
    for every kind but a bond.
    """

    language: str
    vocabulary: Vocabulary = field(default_factory=Vocabulary, compare=False)

    def about(self, subject: Subject) -> "Translator":
        """The same language, in the words of this rulebook or kind of body."""
        vocabulary = Vocabulary()
        vocabulary.follow(subject)
        return Translator(self.language, vocabulary)

    def __call__(self, key: str, /, **figures: object) -> str:
        forms, count = _forms(self.language, key, self.vocabulary.contexts), figures.get("count")
        singular = (
            len(forms) > 1 and isinstance(count, int) and _locale(self.language).plural_form(count) == "one"
        )
        text = ""
        for words, name, form in forms[0 if singular else -1]:
            text += words
            if name:
                text += self.term(name[1:]) if name[0] == "#" else self.figure(figures[name], form)
        return text

    def stored(self, key: str, detail: str) -> str:
        """For a key read from the database, which another version may have written."""
        try:
            return self(key, detail=detail)
        except (KeyError, FileNotFoundError):
            return f"{key} {detail}".strip()

    def explain(self, finding: Finding) -> str:
        return self.cite(self(finding.message_key, **finding.figures), finding.article)

    def cite_all(self, sentence: str, articles: Sequence[str]) -> str:
        """The rulebook's articles together, and then each of the law's."""
        of_law = [each for each in articles if each.startswith(COMPANY_LAW)]
        own = self.figure([each for each in articles if each not in of_law])
        return reduce(self.cite, [own, *of_law], sentence)

    def article(self, article: str) -> str:
        """As the subject of a sentence."""
        if article.startswith(COMPANY_LAW):
            return self("word.article-of-law", article=article.removeprefix(COMPANY_LAW))
        return self("word.article", article=article)

    def cite(self, sentence: str, article: str | None) -> str:
        if article and article.startswith(COMPANY_LAW):
            return self("word.cited-law", sentence=sentence, article=article.removeprefix(COMPANY_LAW))
        return self("word.cited", sentence=sentence, article=article) if citable(article) else sentence

    def figure(self, value: object, form: str = "") -> str:
        match value:
            case str() if not form:
                return str(value)
            case list() | tuple():
                return self._listed([self.figure(each, form) for each in value[:_LONGEST_LIST]], len(value))
            case _ if form == "raw":
                return str(value)
            case datetime() | date():
                return self._when(value, form)
            case int() if form == "numeral":
                return self._numeral(value)
            case int() if form:
                return self(f"word.count.{form}", count=value)
            case str() if form:
                return self(f"word.{form}.{value}")
            case _:
                return self._plain(value)

    def term(self, name: str) -> str:
        """The body's own word, with a capital if `name` has one."""
        key, renamed = name.lower(), self.vocabulary.meeting_name
        words = renamed.pick(self.language) if renamed and key in _MEETING_TERMS else self(f"term.{key}")
        return words[0].upper() + words[1:] if name[0].isupper() else words

    def _plain(self, value: object) -> str:
        match value:
            case int():
                return f"{value:,}".replace(",", _group_symbol(self.language))
            case Text():
                return value.pick(self.language)
            case Fraction() if (value.denominator > 4 and (value * 100).denominator == 1) or value == 1:
                return f"{value * 100}%"
            case Fraction() if 0 < value < 1 and value.denominator < 100:
                return self("word.fraction", above=value.numerator, below=value.denominator)
            case Finding():
                return self.explain(value)
            case _:
                return str(value)

    def _numeral(self, number: int) -> str:
        """The catalogue gives ten digits and, in a language that counts with one, a sign for ten."""
        signs = self("word.numeral.signs")
        digits, ten = signs[:10], signs[10:]
        if not ten or number >= 100:
            return str(number)
        tens, units = divmod(number, 10)
        if not tens:
            return digits[units]
        return (digits[tens] if tens > 1 else "") + ten + (digits[units] if units else "")

    def _when(self, value: date, form: str) -> str:
        if not isinstance(value, datetime):
            return _day(value, self("word.date-pattern"), self.language)
        moment = in_beijing(value)
        clock = f"{moment:%H:%M:%S}" if form == "seconds" or moment.second else f"{moment:%H:%M}"
        return self("word.moment", day=moment.date(), clock=clock)

    def _listed(self, shown: list[str], total: int) -> str:
        joined = self("word.list-separator").join(shown)
        return joined if total == len(shown) else self("word.list-cut", shown=joined, total=total)


@cache
def _forms(language: str, key: str, contexts: tuple[str, ...]) -> list[list[tuple[str, str | None, str]]]:
    """Of each plural form, each run of words with the name and form of the placeholder after it."""
    return [
        [(words, name, form or "") for words, name, form, _ in Formatter().parse(message)]
        for message in lookup(language, key, contexts)
    ]


@lru_cache(maxsize=1024)
def _day(day: date, pattern: str, language: str) -> str:
    return format_date(day, pattern, locale=_locale(language))
