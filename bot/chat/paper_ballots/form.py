"""The facts of one paper or arrival so far, and the question that asks for each."""

from pydantic import Field

from bot.chat.routes import worded_button
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.readers.ballots.channels import Channel
from bot.readers.formats.cells import identifier
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.entries import Scan
from bot.usecases.common.seats import Seat
from bot.usecases.onsite import check_in
from bot.usecases.paper_ballots.typed_papers import Fact, Kind
from bot.usecases.people.holder_list import find_holders
from bot.wording.blocks import shorten
from bot.wording.onsite import holder_line
from bot.wording.phrases import agenda_lines
from rules.deadlines import voting_end
from rules.room import has_room

_MOST_NAMESAKES = 8


class PaperForm(StoredForm, kind="Typing"):
    meeting_id: int
    kind: Kind
    facts: dict[Fact, str] = Field(default_factory=dict)
    strikes: int | None = None
    reason: str = ""
    scans: tuple[Scan, ...] = ()
    mail_id: int | None = None  # of the mail that it came in, which fixes its time and channel

    @property
    def at_the_door(self) -> bool:
        """A check-in takes effect at once, unless it is a correction."""
        return self.kind == "check-in" and self.strikes is None

    def given(self, fact: Fact, text: str) -> "PaperForm":
        return self.model_copy(update={"facts": self.facts | {fact: text}})


def channels_at(meeting: StoredMeeting) -> list[Channel]:
    return ["onsite", "paper", "fax", "email"] if has_room(meeting.sitting) else ["paper", "fax", "email"]


async def ask_for(turn: Turn, meeting: StoredMeeting, form: PaperForm, fact: Fact) -> Screen:
    t, screen = turn.t, Screen()
    seat = None
    if "account" in form.facts and fact != "account":
        seat = await check_in.registered_seat(turn.ctx, meeting, identifier(form.facts["account"]))
        screen.note(holder_line(t, seat.rights))
    if fact in ("answers", "instructions"):
        screen.note(*_marking_help(turn, meeting, seat if fact == "answers" else None))
    if fact in ("id-number", "address"):
        await turn.with_privacy_notice(screen)
    quick = _quick_answers(turn, meeting, form, fact)
    if fact == "proxy" and form.kind != "mandate" and seat:
        quick |= {each.agent: each.agent for each in seat.mandates.values() if not each.revoked}
    buttons = [
        worded_button(label, "paper-step", await turn.keep(form.given(fact, text)))
        for label, text in quick.items()
    ]
    screen.text(t(f"paper.ask.{fact}")).grid(buttons, across=3 if fact == "answers" else 2)
    return turn.ask(screen, "text", "paper-fact", await turn.keep(form), fact)


def _marking_help(turn: Turn, meeting: StoredMeeting, voter: Seat | None) -> list[str]:
    t, sitting = turn.t, meeting.sitting
    lines = [shorten(each, 70) for each in agenda_lines(t, sitting, sitting.agenda)]
    lines += [
        f"{one.id} {t.figure(one.name)}" for each in sitting.meeting.proposals for one in each.candidates
    ]
    if sitting.elections:
        lines.append(t("companydoc.paper.how-election", example=next(iter(sitting.elections))))
    if voter and voter.rights.nominee:
        lines.append(t("companydoc.paper.how-split"))
    return lines


def _quick_answers(turn: Turn, meeting: StoredMeeting, form: PaperForm, fact: Fact) -> dict[str, str]:
    """What a button stands for, by its label."""
    t = turn.t
    for_all = {t(f"vote.all.{each}"): each for each in ("for", "against", "abstain")}
    last_day = voting_end(meeting.sitting).date()
    answers: dict[Fact, dict[str, str]] = {
        "channel": {t(f"paper.came.{each}"): each for each in channels_at(meeting)},
        "account": {},
        "received": {t("paper.button.now"): turn.ctx.now.isoformat()},
        "answers": for_all,
        "instructions": for_all
        | ({} if meeting.rulebook.proxy.colleagues else {t("paper.button.no-instructions"): ""}),
        "proxy": {} if form.kind == "mandate" else {t("paper.button.no-proxy"): ""},
        "discretion": {t("paper.button.yes"): "yes", t("paper.button.no"): "no"},
        "valid-until": {t.figure(last_day): str(last_day)},
    }
    return answers.get(fact, {t("paper.button.skip"): ""})


async def namesakes(turn: Turn, meeting: StoredMeeting, form: PaperForm, name: str) -> list[Button]:
    return [
        worded_button(
            f"{each.account} {each.name}",
            "paper-account",
            await turn.keep(form.given("account", each.account)),
        )
        for each in await find_holders(turn.ctx, meeting.body_id, name, _MOST_NAMESAKES)
        if identifier(name) not in each.accounts
    ]
