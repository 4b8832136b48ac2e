"""Proposals, answers, mandates and seats, as every feature words them."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from bot.i18n import Translator
from bot.readers.pasted_tables import split_tables
from bot.usecases.common.answers import instructed
from bot.usecases.common.seats import Seat
from bot.wording.blocks import shorten
from rules.ballots import Choice, Mandate
from rules.basics import Text
from rules.findings import Finding
from rules.meeting import Proposal, Sitting, parent_of
from rules.schedule import MissingFacts, missing_facts

MOST_SEATS_LISTED = 5  # more are summed up in one line

_LONGEST_TITLE = 80  # beside an answer
_MARKS: dict[Choice, str] = {"for": "✓", "against": "✗", "abstain": "○", "spoiled": "∅", "terminate": "✗"}


def proposal_line(t: Translator, proposal: Proposal, limit: int | None = None) -> str:
    title = t.figure(proposal.title)
    return t("notice.proposal", id=proposal.id, title=shorten(title, limit) if limit else title)


def readable_text(t: Translator, text: Text) -> str:
    """A chat cannot draw a pasted table, so each row becomes a line in which every cell has its heading."""
    lines = []
    for part in split_tables(t.figure(text)):
        if isinstance(part, str):
            lines.append(part)
            continue
        headings, *rows = part
        for row in rows:
            cells = (
                t("doc.labelled", label=heading, value=cell or "—") if heading else cell
                for heading, cell in zip(headings, row, strict=True)
            )
            lines.append("• " + t("doc.clause-separator").join(filter(None, cells)).replace("\n", " "))
    return "\n".join(lines)


def choice_label(t: Translator, choice: Choice) -> str:
    """With a mark, so that no choice is told from another by colour alone."""
    return f"{_MARKS[choice]} {t.figure(choice, 'choice')}"


def heading_over(t: Translator, sitting: Sitting, proposal: str) -> str | None:
    """The title of 2.00, for one of its sub-proposals."""
    headings = (each for each in sitting.meeting.headings if each.id == parent_of(proposal))
    return next((t("notice.proposal", id=each.id, title=each.title) for each in headings), None)


def agenda_lines(t: Translator, sitting: Sitting, proposals: Iterable[str]) -> list[str]:
    lines = ((heading_over(t, sitting, each), proposal_line(t, sitting.agenda[each])) for each in proposals)
    return list(dict.fromkeys(line for pair in lines for line in pair if line))


def answer_lines(
    t: Translator,
    sitting: Sitting,
    answers: Mapping[str, Choice],
    amounts: Mapping[str, Mapping[str, int]] | None = None,
) -> list[str]:
    lines = []
    for key, proposal in sitting.agenda.items():
        if key in answers and amounts and key in amounts:
            names = {each.id: t.figure(each.name) for each in proposal.candidates}
            lines.append(proposal_line(t, proposal, _LONGEST_TITLE))
            lines += [
                t("election.line", name=names.get(each) or t.figure(each, "choice"), votes=votes)
                for each, votes in amounts[key].items()
            ]
        elif key in answers:
            title = proposal.title.pick(t.language)
            lines.append(_answer_line(t.language, t.vocabulary.kind, key, title, answers[key]))
    return lines


@lru_cache(maxsize=1024)
def _answer_line(language: str, kind: str, key: str, title: str, choice: Choice) -> str:
    """Every review and receipt of a meeting is made of the same few."""
    t = Translator(language).about(kind)
    proposal = t("notice.proposal", id=key, title=shorten(title, _LONGEST_TITLE))
    return t("vote.answer", choice=choice_label(t, choice), proposal=proposal)


def fault_lines(t: Translator, sitting: Sitting, faults: Iterable[Finding]) -> list[str]:
    """Whoever drafts in chat knows a fact by its button, and has never seen a meeting file's keys."""
    lacking = t("draft.lacking", facts=[t(f"draft.field.{key}") for key in missing_facts(sitting)])
    return [
        t.cite(lacking, each.article) if isinstance(each, MissingFacts) else t.explain(each)
        for each in faults
    ]


def seat_line(t: Translator, seat: Seat) -> str:
    if seat.mandate:  # a proxy learns whom they represent, and not their accounts
        return t("vote.seat.proxy", name=seat.holder.name, votes=seat.rights.weight)
    return t(
        "vote.seat.holder", name=seat.holder.name, accounts=seat.holder.accounts, votes=seat.rights.weight
    )


def seat_lines(t: Translator, seats: Sequence[Seat]) -> list[str]:
    if len(seats) > MOST_SEATS_LISTED:
        return [seats_summary(t, seats)]
    return [seat_line(t, seat) for seat in seats]


def seats_summary(t: Translator, seats: Sequence[Seat]) -> str:
    if len(seats) == 1:
        return seat_line(t, seats[0])
    key = "vote.seats.proxy" if all(seat.mandate for seat in seats) else "vote.seats.holder"
    return t(key, name=holders_name(t, seats), votes=sum(seat.rights.weight for seat in seats))


def holders_name(t: Translator, seats: Sequence[Seat]) -> str:
    """One name for them all."""
    first = seats[0].holder.name
    return first if len(seats) == 1 else t("vote.seats.named", name=first, total=len(seats))


def mandate_lines(t: Translator, sitting: Sitting, mandate: Mandate) -> list[str]:
    marks = instructed(sitting, mandate)
    discretion = t("proxy.discretion.given" if mandate.discretion else "proxy.discretion.withheld")
    return [
        t("proxy.instructions" if marks.answers else "proxy.no-instructions"),
        *answer_lines(t, sitting, marks.answers, marks.amounts),
        *([] if sitting.rulebook.proxy.colleagues else [discretion]),
        t("proxy.valid-until", day=mandate.valid_until),
    ]
