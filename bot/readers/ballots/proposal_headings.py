"""Which proposal or candidate a heading names. A title outranks a number, which may be a form's own."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from bot.readers.ballots.answers import ALL, by_title, leading_id, proposals_like, proposals_meant
from bot.readers.formats.cells import folded, plain
from bot.readers.patterns import lazy_pattern
from bot.readers.tables.form_exports import question_in
from rules.meeting import Sitting

_FIGURE = r"(?:\d+(?:\.\d+)?|[一二三四五六七八九十]+)"
_LABEL = lazy_pattern(
    rf"总议案|(?:子?议案|提案|proposal|item) ?{_FIGURE}(?![\d.]*[年届次])|第 ?{_FIGURE} ?[项号]"
    r"|(?<![\d.])\d+\.\d\d(?![\d%亿万元])",
    re.IGNORECASE,
)
_RANGE = lazy_pattern(
    rf"(?:议案|提案|proposals?) ?{_FIGURE} ?(?:[至到和及与~、,]|and|to) ?{_FIGURE}(?:$|[ :(])", re.I
)
_ORDINAL = lazy_pattern(r"\(?([一二三四五六七八九十]+)[)、.]|\((\d\d?)\)")
_JOINED = lazy_pattern(r"[ 至到和及与~、,/&+-]*(and |to )?([议提]案|proposal|第|\d)", re.IGNORECASE)
_PART = lazy_pattern(r" ?(\(\d+\)|-\d+)")
_QUOTED = lazy_pattern(r"《.{0,300}》")
_FILLER = lazy_pattern(
    r"[您你]|是否|同意|赞成|反对|弃权|关于|审议|表决|投票|意见|请|选择|[议提]案|候选人|选举|先生|女士|[单多]选题?|必[填答]|得?票数|[对的就]"
    r"|为.{0,12}[董监]事"
)
_COMMENT = lazy_pattern(r"(理由|原因|说明|备注|建议|填空|reasons?|comments?)$")
_SHORTEST_TITLE_WITHIN = 2
_SHORTEST_ABBREVIATION = 4


class Named(NamedTuple):
    """No id where the heading names none, and several, the likeliest first, where its parts disagree."""

    ids: list[str]
    is_inferred: bool = False  # from a shortened title, or from a question's number


class ProposalHeadings:
    def __init__(self, sitting: Sitting, headings: Iterable[str] = (), is_form: bool = False) -> None:
        self._sitting, self._titled, self._is_form = sitting, by_title(sitting), is_form
        numbers = {number for each in headings if (number := question_in(each)[0])}
        # A form that asks for the votes first and for nothing else numbers them as the agenda does.
        self._trusts_numbers = not is_form or numbers == sitting.agenda.keys()

    def named(self, heading: str) -> Named:
        question, asked = question_in(heading)
        titled, beside = self._titles_in(asked)
        if _COMMENT.search(beside) and (titled or len(_FILLER.sub("", beside)) < 8):
            return Named([])
        labelled = self._labels_in(asked)
        if labelled is None:
            return Named([])
        if labelled:
            return Named(self.agreed(titled or self._likelier_than(labelled, asked), labelled))
        leading = leading_id(heading)
        numbered = self._ids(leading[0]) if leading else []
        if titled:
            # （一） before a sub-proposal's title counts within its proposal.
            if (ordinal := _ORDINAL.match(asked)) and not numbered:
                numbered = titled if "." in titled[0] else self._ids(ordinal[1] or ordinal[2])
            if question and self._is_form:
                inner = leading_id(asked)
                agreeing = [each for each in titled if each in numbered and self._trusts_numbers]
                return Named(self.agreed(titled, self._ids(inner[0])) if inner else agreeing or titled)
            stands_alone = numbered or question or "—" in asked or not _FILLER.sub("", beside)
            return Named(self.agreed(titled, numbered) if stands_alone else [])
        if question and not self._trusts_numbers:
            return Named(self._abbreviated(asked), is_inferred=True)
        ids = self.agreed(self._likelier_than(numbered, asked), numbered) if numbered else []
        return Named(ids, is_inferred=bool(question and self._is_form and len(ids) == 1))

    def meant_in_row(self, text: str) -> list[str]:
        """In the column of proposals. A title may have 审议 or the like around it."""
        meant = proposals_meant(text, self._sitting, self._titled)
        if len(meant) == 1 and not proposals_like(text, self._sitting):
            return sorted({*meant, *self.disagrees(meant[0], text)})
        if meant:
            return meant
        titled, beside = self._titles_in(text)
        return [] if _FILLER.sub("", beside) else titled

    def disagrees(self, proposal: str, text: str) -> list[str]:
        """What the text is the title of, if not of this proposal, of a part of it or of its whole."""
        titled = self._titles_in(text)[0] or self._likelier_than([proposal], text)
        agrees = any(self._is_within(each, proposal) or self._is_within(proposal, each) for each in titled)
        return [] if agrees or proposal == ALL else titled

    def agreed(self, titled: list[str], numbered: list[str]) -> list[str]:
        """The narrowest that both mean, as 议案2 and the title of 2.01 do, or else all that either does."""
        if not (titled and numbered):
            return titled or numbered
        both = [each for each in titled if any(self._is_within(each, other) for other in numbered)]
        both += [each for each in numbered if any(self._is_within(each, other) for other in titled)]
        return list(dict.fromkeys(both or [*titled, *numbered]))

    def _is_within(self, narrow: str, wide: str) -> bool:
        addresses, elections = self._sitting.addresses, self._sitting.elections
        if narrow == wide or wide in elections or wide == ALL:
            return narrow == wide
        return narrow in addresses and set(addresses[narrow]) <= set(addresses.get(wide, ()))

    def _narrowest(self, ids: Iterable[str]) -> list[str]:
        ids = sorted(set(ids))
        return [wide for wide in ids if not any(each != wide and self._is_within(each, wide) for each in ids)]

    def _ids(self, number: str) -> list[str]:
        """A number that is not on the agenda stands as it is, for the count to report."""
        return proposals_like(number, self._sitting) or [number]

    def _titles_in(self, text: str) -> tuple[list[str], str]:
        """With what is left of the text, folded. The longest first, as one title may quote another."""
        rest, found = folded(text), list[str]()
        after_id = folded((leading_id(text) or ("", text))[1])
        for title in sorted(self._titled, key=len, reverse=True):
            if title in rest and (len(title) >= _SHORTEST_TITLE_WITHIN or title == after_id):
                rest = rest.replace(title, "")
                found += self._titled[title]
        return self._narrowest(found), rest

    def _labels_in(self, text: str) -> list[str] | None:
        """None where it names several proposals, or only a part of one."""
        text = _QUOTED.sub(" ", text)
        matches = [each for each in _LABEL.finditer(text) if not self._is_in_title(each[0], text)]
        # What follows its own id may mention another proposal, as a condition does.
        if len(matches) > 1 and matches[0].start() == 0 and not _JOINED.match(text, matches[0].end()):
            own = self._ids(matches[0][0])[0]
            matches = [each for each in matches if self._is_within(self._ids(each[0])[0], own)]
        ids = self._narrowest(one for each in matches for one in self._ids(each[0]))
        is_part = any(_PART.match(text, each.end()) for each in matches)
        return None if is_part or _RANGE.search(text) or (len(ids) > 1 and len(matches) > 1) else ids

    def _is_in_title(self, label: str, text: str) -> bool:
        return not text.startswith(label) and any(
            folded(label) in title and title in folded(text) for title in self._titled
        )

    def _likelier_than(self, numbered: list[str], text: str) -> list[str]:
        """The proposal whose title the words resemble, if they resemble it more than the numbered one's."""
        pairs = set(pairwise(_gist(text)))
        shared: dict[str, int] = {}
        for title, ids in self._titled.items():
            for each in ids:
                shared[each] = max(shared.get(each, 0), len(pairs & set(pairwise(_gist(title)))))
        best = max(shared, key=shared.__getitem__, default="")
        own = max(
            (shared[one] for one in shared for each in numbered if self._is_within(one, each)), default=0
        )
        is_alike = (
            best and shared[best] > own and (shared[best] >= 2 or not own) and shared[best] * 2 > len(pairs)
        )
        return [best] if is_alike else []

    def _abbreviated(self, text: str) -> list[str]:
        """The one proposal whose title has all these characters, in this order."""
        gist = _gist(text)
        if len(gist) < _SHORTEST_ABBREVIATION:
            return []
        found = {one for title, ids in self._titled.items() if _is_subsequence(gist, title) for one in ids}
        return list(found) if len(found) == 1 else []


def without_comment(heading: str) -> str:
    """`议案1（说明）` less the word that marks it as a column for comments."""
    return _COMMENT.sub("", plain(heading).casefold().rstrip(" ):】]。")).rstrip(" (:【[-—_/及和与")


def is_labelled(heading: str) -> bool:
    """议案1 is a proposal's number, where a bare 1 may be a column's."""
    return _LABEL.search(plain(heading)) is not None


def _gist(text: str) -> str:
    return _FILLER.sub("", folded(_LABEL.sub("", text))).lstrip("0123456789")


def _is_subsequence(short: str, long: str) -> bool:
    rest = iter(long)
    return all(each in rest for each in short)
