"""A register on its way in: its files are kept, so that a question about one needs no second upload."""

from typing import Literal

from pydantic import BaseModel, Field

from bot.chat.common.long_work import ProgressNote
from bot.chat.common.uploads import kept_file
from bot.chat.turn import Turn
from bot.readers.hints import Hints
from bot.readers.source import Source
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.registers.registers import Purpose
from bot.usecases.registers.progress import Step

UnitChoice = Literal["auto", "bonds", "lots", "yuan"]


class Part(BaseModel):
    """One file, with what has been said of it."""

    kept: int | None = None  # the id of its `KeptFile`
    sheet: str | None = None
    columns: dict[str, str] = {}

    @property
    def hints(self) -> Hints:
        return Hints(list(self.columns.items()), [self.sheet] if self.sheet else [])


class RegisterUploadForm(StoredForm, kind="Loading"):
    meeting_id: int
    purpose: Purpose
    unit: UnitChoice
    # The register, then its pool details. Only the last can be in doubt.
    parts: list[Part] = Field(default_factory=list)
    options: list[str] = Field(default_factory=list)  # the headings or sheets on offer
    # The former and the new account of those whom staff say are one person.
    same: dict[str, str] = Field(default_factory=dict)
    doubts: list[tuple[str, str]] = Field(default_factory=list)  # the same, of those on offer

    def with_last(self, **changes: object) -> "RegisterUploadForm":
        return self.model_copy(
            update={"parts": [*self.parts[:-1], self.parts[-1].model_copy(update=changes)]}
        )


async def kept_files(turn: Turn, loading: RegisterUploadForm) -> list[Source]:
    return [await kept_file(turn, part.kept) for part in loading.parts if part.kept]


async def drop_files(turn: Turn, loading: RegisterUploadForm) -> None:
    """They hold ID numbers, so they are kept no longer than they are needed."""
    for part in loading.parts:
        if part.kept:
            await turn.use_up(part.kept)


class LoadingNote(ProgressNote):
    def __init__(self, turn: Turn) -> None:
        super().__init__(turn, "register-progress")

    async def report(self, step: Step, count: int) -> None:
        await self.show(self._turn.t(f"preview.progress.{step}" if count else "preview.opening", rows=count))

    async def finish(self) -> None:
        if self.shown:
            await self.show(self._turn.t("preview.finished"))
