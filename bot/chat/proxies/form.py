"""A mandate being drawn up."""

from collections.abc import Mapping
from datetime import date

from pydantic import Field

from bot.chat.common.agenda import agenda_digest
from bot.chat.turn import Turn
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import published_meeting
from bot.usecases.common.amounts import Wishes
from bot.usecases.proxies.appointing import require_time_to_appoint
from rules.ballots import Choice
from rules.findings import refusal


class MandateForm(StoredForm, kind="MandateForm"):
    meeting_id: int
    holders: dict[str, str]  # names, by account
    agenda: str = ""  # the wording on which the instructions are given
    to_trustee: bool = False
    agent_account: str | None = None
    agent_name: str = ""
    agent_id_number: str = ""
    instructions: dict[str, Choice] = Field(default_factory=dict)
    wishes: dict[str, Wishes] = Field(default_factory=dict)  # by election
    settled: list[str] = Field(default_factory=list)  # by one answer for several, so not asked singly
    discretion: bool = False
    valid_until: date | None = None

    def instructing(self, changes: Mapping[str, Choice | Wishes | None]) -> "MandateForm":
        """By proposal. None takes an instruction back."""
        given = {**self.instructions, **self.wishes, **changes}
        return self.model_copy(
            update={
                "instructions": {key: each for key, each in given.items() if isinstance(each, str)},
                "wishes": {key: each for key, each in given.items() if isinstance(each, dict)},
            }
        )


async def reopen(turn: Turn, form_id: int, **changes: object) -> tuple[MandateForm, StoredMeeting]:
    form = await turn.form(MandateForm, form_id)
    meeting = await published_meeting(turn.ctx, form.meeting_id)
    require_time_to_appoint(meeting, turn.ctx.now)
    if form.agenda != agenda_digest(meeting):
        raise refusal("proxy.agenda-changed")
    return form.model_copy(update=changes), meeting
