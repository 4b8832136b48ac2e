"""Voting with no buttons: Telegram drops a tap that waits 150 seconds, but keeps a message for a day."""

import re

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import meeting_label
from bot.chat.inputs import Input, Typed
from bot.chat.last_screen import shown_to
from bot.chat.routes import Reply, Routes, action
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.chat.typed.answers import TypedAnswers, meant_by_the_rest, read_typed
from bot.chat.typed.keywords import lone_choice, reaction_in, simplified, spoken_vote, vote_words
from bot.chat.voting.eligibility import eligibility
from bot.chat.voting.filling import choose_meeting, meetings_to_vote_at, seats_by_capacity, yet_to_vote
from bot.chat.voting.form import BallotForm, OpenBallot, reopen
from bot.chat.voting.item_by_item import onward
from bot.chat.voting.review import cast, review
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import published_meeting
from bot.usecases.common.phase import require_voting_open
from bot.usecases.people.own_name import lacks_own_name
from rules.findings import refusal
from rules.meeting import Sitting

routes = Routes()

_SEPARATORS = re.compile(r"[\s,;:=、。]+")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}\b)")
_VOTE_WORDS = ("vote", "投票", "表决")
_LONGEST_WISH = 20


class TypedVote(StoredForm, kind="TypedVote"):
    words: list[str]
    commanded: bool = True  # with /vote, which reaches the ledger even when it is late
    understood: bool = False  # the words are from a sentence, and are not to be read a second time


@routes.on("command", "vote")
async def vote(turn: Turn, text: str) -> Reply:
    words = [word for word in _SEPARATORS.split(_THOUSANDS.sub("", text)) if word]
    return await _begin(turn, TypedVote(words=words))


@routes.on("answer", "ballot-begun")
async def vote_in_words(turn: Turn, text: str) -> Reply:
    return await _begin(turn, TypedVote(words=spoken_vote(text) or [], commanded=False, understood=True))


async def _begin(turn: Turn, typed: TypedVote) -> Reply:
    turn.closes_review = True
    meetings = await meetings_to_vote_at(turn)
    if named := [each for each in meetings if typed.words[:1] == [each.details.security_code]]:
        meetings, typed.words = named, typed.words[1:]
    if not typed.words or not meetings:
        return await choose_meeting(turn)
    if len(meetings) == 1:
        return await _vote_at(turn, meetings[0], typed)
    form_id = await turn.keep(typed)
    turn.listen("ballot-begun")
    offers = (
        Button(label=meeting_label(turn, each), action=action("ballot-typed", form_id, each.id))
        for each in meetings[:20]
    )
    return Screen().text(turn.t("vote.which-meeting")).grid(offers)


@routes.unprompted
async def wish_to_vote(turn: Turn, sent: Input) -> Reply | None:
    """“我要投票” opens the ballot."""
    if not isinstance(sent, Typed) or turn.ctx.actor.awaiting or len(sent.text) > _LONGEST_WISH:
        return None
    return await choose_meeting(turn) if any(each in simplified(sent.text) for each in _VOTE_WORDS) else None


@routes.on("tap", "ballot-typed")
async def meeting_chosen(turn: Turn, form_id: int, meeting_id: int) -> Screen:
    typed = await turn.form(TypedVote, form_id)
    meeting = await published_meeting(turn.ctx, meeting_id)
    # Only the newest such question may cast at once: an older one may have been thought better of.
    if not shown_to(turn.ctx.actor).leads_to(action("ballot-typed", form_id, meeting_id)):
        typed = TypedVote(words=_unconfirmed(typed.words), commanded=False, understood=typed.understood)
    return await _vote_at(turn, meeting, typed)


def _unconfirmed(words: list[str]) -> list[str]:
    return words[:-1] if words and reaction_in(words[-1]) == "confirm" else words


async def _vote_at(turn: Turn, meeting: StoredMeeting, typed: TypedVote) -> Screen:
    sitting, words = meeting.sitting, _unconfirmed(typed.words)
    confirmed = words != typed.words
    closes = meeting.details.voting_closes
    late = typed.commanded and closes is not None and turn.ctx.now > closes and meeting.status == "published"
    answers = read_typed(sitting, words if typed.understood else _as_meant(sitting, words, confirmed))
    if not late:  # a late one goes on to the ledger, which shows that it came and when
        require_voting_open(meeting, turn.ctx.now)
    seats = await seats_by_capacity(turn, meeting)
    if not seats:
        return await eligibility(turn, meeting.id)
    capacity, held = next(iter((yet_to_vote(meeting, seats) or seats).items()))
    form = BallotForm.blank(meeting, capacity, held)
    form = _filled(sitting, form, answers, form.asked)
    confirmed = confirmed and not await lacks_own_name(turn.ctx)  # the review asks for it
    return await (cast if confirmed or late else review)(turn, OpenBallot(form, meeting))


def _as_meant(sitting: Sitting, words: list[str], confirmed: bool) -> list[str]:
    """A command takes a sentence too, unless it names a proposal in a way that is the meeting's own."""
    if any(word in sitting.addresses and not word[0].isdigit() and word != "all" for word in words):
        return words
    sentence = "".join(word + ("=" if word in sitting.elections else " ") for word in words)
    meant = spoken_vote(sentence)
    # With no review to come, `for 1` is not turned round: it may be `for 1 against` cut short.
    if meant and confirmed and meant != vote_words(sentence) and len(meant) > 1:
        raise refusal("vote.typed.no-answer")
    return meant or words


def _filled(sitting: Sitting, form: BallotForm, typed: TypedAnswers, rest: list[str]) -> BallotForm:
    """`rest` is what an answer that names no proposal is for."""
    plain = sitting.addresses["all"]
    answers = typed.covering(
        [each for each in rest if each in plain] or [each for each in plain if each not in form.answers]
    )
    form = form.answered(answers)
    for election, votes in typed.wishes.items():
        form = form.wishing(election, votes)
    if not (answers or typed.wishes):
        raise refusal("election.typed", example=next(iter(sitting.elections), ""))
    return form


@routes.on("answer", "ballot-words")
async def typed_on_ballot(turn: Turn, text: str, form_id: int, index: int = 0) -> Screen:
    ballot, words = await reopen(turn, form_id), spoken_vote(text) or []
    sitting, form = ballot.sitting, ballot.form
    typed, here = read_typed(sitting, words), item_at(form.asked, index)
    if lone_choice(words) and (candidates := sitting.agenda[here].candidates):
        raise refusal("election.typed", example=candidates[0].id)
    form = _filled(sitting, form, typed, meant_by_the_rest(text, form.asked, form.answers))
    return await onward(turn, OpenBallot(form, ballot.meeting).changed(stepwise=False), 0)


@routes.on("answer", "ballot-cast")
async def typed_at_review(turn: Turn, text: str, form_id: int) -> Screen:
    """A new choice changes the answers under review, and makes a new review."""
    ballot, words = await reopen(turn, form_id), spoken_vote(text)
    if words is None:  # at a review from 0.1.0, which took whatever was typed
        return await review(turn, ballot)
    sitting, form = ballot.sitting, ballot.form
    if lone_choice(words) == "abstain" and form.answers:  # the one choice that an election takes too
        return await review(turn, ballot.answered(dict.fromkeys(form.answers, "abstain")))
    rest = meant_by_the_rest(text, form.asked, form.answers)
    return await review(
        turn, OpenBallot(_filled(sitting, form, read_typed(sitting, words), rest), ballot.meeting)
    )
