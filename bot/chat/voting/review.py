"""The last look at a ballot, and its casting."""

from hashlib import sha256

from bot.chat.people.many_holders import ask_own_name, take_own_name
from bot.chat.routes import Reply, Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.chat.voting.form import BallotForm, OpenBallot, meeting_of, reopen
from bot.chat.voting.receipts import nothing_left, submissions_screen, visible_choices
from bot.i18n import Translator
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import published_meeting
from bot.usecases.common.amounts import available
from bot.usecases.common.answers import Marks, ballot_for, instructed, unvoted
from bot.usecases.common.phase import phase_of
from bot.usecases.common.seats import Seat, proxy_seats
from bot.usecases.people.own_name import lacks_own_name
from bot.usecases.voting.casting import cast_at
from bot.usecases.voting.objections import may_ask_to_end
from bot.wording.common import portion_phrase
from bot.wording.phrases import MOST_SEATS_LISTED, answer_lines, seat_lines, seats_summary
from bot.wording.voting import summed_amounts
from rules.casting import conflicted_groups
from rules.meeting import Sitting

routes = Routes(confirmations={"ballot-cast:*"})


async def review(turn: Turn, ballot: OpenBallot) -> Screen:
    t, sitting = turn.t, ballot.sitting
    alike: dict[str, tuple[Marks, list[Seat]]] = {}
    held = await ballot.seats(turn)
    for seat in held:
        meant = ballot_for(sitting, seat, ballot.form.answers, ballot.form.wishes)
        requests = [key for key, choice in meant.answers.items() if choice == "terminate"]
        fresh = meant.only(
            [*unvoted(sitting, seat), *(requests if may_ask_to_end(ballot.meeting, seat) else ())]
        )
        if fresh.answers:
            alike.setdefault(repr(fresh), (fresh, []))[1].append(seat)
    if not alike:  # and it is not cast: an exclusion lifted later would make an unconfirmed answer final
        return await nothing_left(turn, ballot.meeting, held, ballot.form.answers)
    if await lacks_own_name(turn.ctx):
        return ask_own_name(turn, "ballot-name", await turn.keep(ballot.form))
    screen = Screen().heading(t("vote.review")).text(t.figure(sitting.meeting.title))
    _add_answers(screen, t, sitting, list(alike.values()))
    shown = {key for marks, _ in alike.values() for key in marks.answers}
    if left_out := [key for key in ballot.form.answers if key not in shown]:
        screen.warning(t("vote.left-out", proposals=left_out))
    unused = ballot.form.capacity == "holder" and await _add_unused_mandates(screen, turn, ballot.meeting)
    screen.gap().warning(t.cite(t("vote.final"), sitting.rulebook.articles.first_vote)).note(
        t("vote.type-to-confirm" if ballot.form.asked else "vote.confirm-instructed")
    )
    reviewed = {
        "accounts": [seat.holder.account for _, seats in alike.values() for seat in seats],
        "answers": {key: each for key, each in ballot.form.answers.items() if key in shown},
        "wishes": {key: each for key, each in ballot.form.wishes.items() if key in shown},
    }
    form = ballot.changed(**reviewed).form
    if form.capacity == "proxy":
        form.instructions = _instructions_digest([seat for _, seats in alike.values() for seat in seats])
    form_id = await turn.keep(form)
    screen.row(turn.button("vote.button.confirm", "ballot-cast", form_id, tone="primary"))
    if ballot.form.asked:
        screen.row(turn.button("vote.button.change", "ballot-item", form_id, 0))
    screen.row(turn.button("vote.button.text", "ballot-text", form_id, "review"))
    if unused:
        screen.row(turn.button("vote.button.as-proxy", "ballot", ballot.meeting.id, "proxy"))
    turn.listen("ballot-cast", form_id)
    return screen.row(turn.button("home.button.cancel", "cancel"))


@routes.on("answer", "ballot-name")
async def name_typed(turn: Turn, text: str, form_id: int) -> Screen:
    ballot = await reopen(turn, form_id)
    await take_own_name(turn, text)
    return await review(turn, ballot)


def _instructions_digest(seats: list[Seat]) -> str:
    return sha256(repr(sorted(repr(seat.mandate) for seat in seats)).encode()).hexdigest()


async def _add_unused_mandates(screen: Screen, turn: Turn, meeting: StoredMeeting) -> bool:
    unused = [seat for seat in await proxy_seats(turn.ctx, meeting) if unvoted(meeting.sitting, seat)]
    if unused:
        screen.gap().warning(turn.t("vote.mandates-unused", names=[seat.holder.name for seat in unused]))
    return bool(unused)


def _add_answers(
    screen: Screen, t: Translator, sitting: Sitting, groups: list[tuple[Marks, list[Seat]]]
) -> None:
    """In an election each holding has numbers of its own, so those of many are added up."""
    if len(groups) <= MOST_SEATS_LISTED:
        for marks, seats in groups:
            screen.gap().text(*seat_lines(t, seats), *answer_lines(t, sitting, marks.answers, marks.amounts))
            _add_cautions(screen, t, sitting, marks, seats)
        return
    alike: dict[str, list[tuple[Marks, Seat]]] = {}
    cautions = Screen()
    for marks, seats in groups:
        alike.setdefault(repr((marks.answers, list(marks.amounts))), []).extend(
            (marks, seat) for seat in seats
        )
        _add_cautions(cautions, t, sitting, marks, seats)
    for ballots in alike.values():
        amounts = summed_amounts(marks.amounts for marks, _ in ballots)
        screen.gap().text(seats_summary(t, [seat for _, seat in ballots]))
        screen.text(*answer_lines(t, sitting, ballots[0][0].answers, amounts))
    screen.blocks += {each.text: each for each in cautions.blocks}.values()


def _add_cautions(screen: Screen, t: Translator, sitting: Sitting, marks: Marks, seats: list[Seat]) -> None:
    answers = marks.answers
    for key, amounts in marks.amounts.items():
        if unused := sum(
            available(sitting.agenda[key], seat.rights) - sum(amounts.values()) for seat in seats
        ):
            screen.warning(t("election.unused", proposal=key, votes=unused))
    whole = {key: choice for key, choice in answers.items() if key not in marks.amounts}
    known = [visible_choices(seat) for seat in seats]
    groups = {tuple(group): None for each in known for group in conflicted_groups(sitting, each | whole)}
    hidden = {
        key for seat, seen in zip(seats, known, strict=True) for key in seat.casting.lines if key not in seen
    }
    for rivals in sitting.conflict_groups:
        if hidden & set(rivals) and "for" in map(whole.get, rivals) and tuple(rivals) not in groups:
            screen.warning(
                t.cite(t("vote.may-abstain", proposals=rivals), sitting.rulebook.articles.conflict_group)
            )
    for group in groups:
        screen.warning(
            t.cite(t("vote.will-abstain", proposals=group), sitting.rulebook.articles.conflict_group)
        )
    if sitting.objection and "terminate" in answers.values():
        screen.note(
            t("objection.explained", rule=portion_phrase(t, sitting.objection.ended_by, "outstanding"))
        )
    if left := {each: None for seat in seats for each in unvoted(sitting, seat) if each not in answers}:
        screen.note(t("vote.unanswered", proposals=list(left)))
    if bound := {
        each: None for seat in seats for each in instructed(sitting, seat.mandate).answers if each in answers
    }:
        screen.note(t("vote.as-instructed", proposals=list(bound)))


@routes.on("tap", "ballot-cast")
async def confirm(turn: Turn, form_id: int) -> Reply:
    form = await turn.form(BallotForm, form_id)
    ballot = OpenBallot(form, await meeting_of(turn, form))
    if form.instructions and form.instructions != _instructions_digest(await ballot.seats(turn)):
        return [Screen().warning(turn.t("vote.mandates-changed")), await review(turn, ballot)]
    return await cast(turn, ballot)


async def cast(turn: Turn, ballot: OpenBallot) -> Screen:
    form, meeting = ballot.form, ballot.meeting
    submissions = await cast_at(turn.ctx, meeting, form.capacity, form.answers, form.accounts, form.wishes)
    if any(each.asks_to_end for each in submissions):  # which may have ended the voting
        meeting = await published_meeting(turn.ctx, meeting.id)
    screen = submissions_screen(turn, meeting, submissions)
    may_go_on = form.capacity == "holder" and phase_of(meeting, turn.ctx.now) == "open"
    if may_go_on and await _add_unused_mandates(screen, turn, meeting):
        offer = turn.button("vote.button.as-proxy", "ballot", meeting.id, "proxy", tone="primary")
        screen.buttons.insert(0, [offer])
    return screen
