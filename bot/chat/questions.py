"""Runs a dialogue that fills in a form: its questions in the order written, a preview, a confirmation."""

from collections.abc import Awaitable, Callable
from typing import Generic

from bot.chat.routes import Handler, Kind, Reply, Routes
from bot.chat.screen import Screen
from bot.chat.turn import SomeForm, Turn

Step = Callable[[Turn, SomeForm], Awaitable[Screen]]
Prompt = Callable[[Turn, SomeForm, int], Awaitable[Screen]]  # also given the form's id, for its buttons
Reader = Callable[[Turn, SomeForm, str], Awaitable[None]]  # puts the answer in the form, or refuses it
When = Callable[[SomeForm], object]


def into(field: str, read: Callable[[str], object]) -> Reader[SomeForm]:
    """The reader of an answer that needs nothing but its own text."""

    async def reader(_turn: Turn, form: SomeForm, text: str) -> None:
        setattr(form, field, read(text))

    return reader


class Dialogue(Generic[SomeForm]):
    """A step is shown once, in its place, or with `when` for as long as that holds of the form.

    Each step can also be called with a turn and a form, to begin there. Route names are given whole,
    because buttons already sent and open questions carry them.
    """

    def __init__(self, routes: Routes, form: type[SomeForm]) -> None:
        self._routes, self._form = routes, form
        self._steps: list[tuple[Step[SomeForm], When[SomeForm] | None]] = []

    async def next_step(self, turn: Turn, form: SomeForm, start: int = 0) -> Screen:
        due = (
            step for place, (step, when) in enumerate(self._steps) if (when(form) if when else place >= start)
        )
        return await next(due)(turn, form)

    def question(
        self, name: str, read: Reader[SomeForm], *, tap: str = "", when: When[SomeForm] | None = None
    ) -> Callable[[Prompt[SomeForm]], Step[SomeForm]]:
        """A step that waits for typed text. A button with the action `tap` and a form's id leads to it."""

        def register(prompt: Prompt[SomeForm]) -> Step[SomeForm]:
            following = len(self._steps) + 1

            async def ask(turn: Turn, form: SomeForm) -> Screen:
                form_id = await turn.keep(form)
                return turn.ask(await prompt(turn, form, form_id), "text", name, form_id)

            async def tapped(turn: Turn, form_id: int) -> Screen:
                form = await turn.form(self._form, form_id)
                return turn.ask(await prompt(turn, form, form_id), "text", name, form_id)

            async def answered(turn: Turn, text: str, form_id: int) -> Screen:
                form = await turn.form(self._form, form_id)
                await read(turn, form, text)
                return await self.next_step(turn, form, following)

            self._on("answer", name, answered)
            if tap:
                self._on("tap", tap, tapped)
            return self.step(when=when)(ask)

        return register

    def plain_question(self, name: str, key: str, read: Reader[SomeForm], *, tap: str = "") -> Step[SomeForm]:
        """A question whose screen is the one message `key`."""

        async def prompt(turn: Turn, _form: SomeForm, _form_id: int) -> Screen:
            return Screen().text(turn.t(key))

        return self.question(name, read, tap=tap)(prompt)

    def step(
        self, *, tap: str = "", when: When[SomeForm] | None = None
    ) -> Callable[[Step[SomeForm]], Step[SomeForm]]:
        """A step of buttons only, such as the preview. It keeps the form for those buttons itself."""

        def register(show: Step[SomeForm]) -> Step[SomeForm]:
            async def tapped(turn: Turn, form_id: int) -> Screen:
                return await show(turn, await turn.form(self._form, form_id))

            if tap:
                self._on("tap", tap, tapped)
            self._steps.append((show, when))
            return show

        return register

    def confirm(self, name: str) -> Callable[[Callable[[Turn, SomeForm], Awaitable[Reply]]], None]:
        """The tap that acts on the form, once only. If it is refused, the form can be confirmed again."""

        def register(act: Callable[[Turn, SomeForm], Awaitable[Reply]]) -> None:
            async def confirmed(turn: Turn, form_id: int) -> Reply:
                form = await turn.form(self._form, form_id)
                reply = await act(turn, form)
                # Only now, since the act may commit before it changes anything. In that gap the form may
                # have been confirmed on another channel, and then the refusal undoes this one.
                await turn.form(self._form, form_id)
                await turn.use_up(form_id)
                return reply

            self._on("tap", name, confirmed)

        return register

    def _on(self, kind: Kind, name: str, handler: Handler) -> None:
        handler.__module__ = self._form.__module__  # the permission tests list routes by their module
        self._routes.on(kind, name)(handler)
