"""What a person has before them: the buttons whose labels they can type, and the review they can confirm.

Only the newest review can be confirmed, and only if nothing else has been said since it was shown.
"""

from functools import lru_cache
from typing import Literal

from pydantic import BaseModel, TypeAdapter

from bot.chat.common.button_labels import MARKS, fit_labels
from bot.chat.routes import Reply
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.chat.typed.keywords import spelling
from bot.i18n import LANGUAGES, Translator
from bot.store.tables.common.people import Person
from bot.usecases.common.actors import remember_shown
from bot.usecases.common.context import Context
from bot.usecases.people.own_name import lacks_own_name
from rules.ballots import Choice
from rules.findings import refusal


class Option(BaseModel):
    """A button, with what may be typed for it."""

    label: str
    action: str
    spellings: list[str]
    choice: Choice | None = None


class Review(BaseModel):
    screen: Screen
    confirmations: list[str]  # the first is the one that a typed 确认 means
    listener: str | None = None
    # interrupted: something else has been said since.  closed: cancelled, or another form was begun.
    state: Literal["open", "interrupted", "confirmed", "closed"] = "open"

    @property
    def pending(self) -> bool:
        return self.state in ("open", "interrupted")


class Shown(BaseModel):
    options: list[Option] = []
    listener: str | None = None
    in_form: bool = False  # a step of a dialogue, at which a typed choice does not begin a ballot
    review: Review | None = None
    interrupted: bool = False  # by a refusal or a question

    def leads_to(self, action: str) -> bool:
        """Whether this button was the very last thing shown."""
        return not self.interrupted and any(each.action == action for each in self.options)


_OPTIONS = TypeAdapter(list[Option])


def shown_to(person: Person) -> Shown:
    return Shown.model_validate_json(person.shown) if person.shown else Shown()


def event_options(person: Person) -> list[Option]:
    """Those of the latest event, if one has come since the last reply."""
    return _OPTIONS.validate_json(person.shown_by_event) if person.shown_by_event else []


async def show_event(turn: Turn, screens: list[Screen]) -> None:
    if options := _fitted_options(turn, screens):
        await remember_shown(turn.ctx, shown_by_event=_OPTIONS.dump_json(options).decode())


async def show_reply(turn: Turn, before: Shown, screens: list[Screen]) -> None:
    options = _fitted_options(turn, screens)
    if turn.aside:
        taken = {word for each in options for word in each.spellings}
        options += [each for each in before.options if taken.isdisjoint(each.spellings)]
        shown = _interrupted(before).model_copy(update={"options": options})
        await remember_shown(turn.ctx, shown=_packed(shown))
        return
    review = _review_in(turn, screens) or _review_after(turn, before)
    finished = any(block.style == "success" for screen in screens for block in screen.blocks)
    shown = Shown(
        options=options,
        listener=turn.listener,
        in_form=(turn.used_form and not finished) or (review is not None and review.state == "open"),
        review=review,
    )
    await remember_shown(turn.ctx, shown=_packed(shown), shown_by_event=None)


async def interrupt_review(ctx: Context) -> None:
    """For an input that could not be handled at all: it may have been a change of mind."""
    await remember_shown(ctx, shown=_packed(_interrupted(shown_to(ctx.actor))))


def _packed(shown: Shown) -> str:
    return shown.model_dump_json(exclude_defaults=True)


def _interrupted(shown: Shown) -> Shown:
    review = shown.review
    if review and review.state == "open":
        review = review.model_copy(update={"state": "interrupted"})
    return shown.model_copy(update={"review": review, "interrupted": True})


def _review_in(turn: Turn, screens: list[Screen]) -> Review | None:
    for screen in reversed(screens):
        actions = [each.action for row in screen.buttons for each in row]
        if confirmations := list(filter(turn.routes.confirms, actions)):
            again = Screen(blocks=screen.blocks, buttons=screen.buttons)
            return Review(screen=again, confirmations=confirmations, listener=turn.listener)
    return None


def _review_after(turn: Turn, before: Shown) -> Review | None:
    if before.review is None or not (turn.confirmed or turn.closes_review):
        return _interrupted(before).review
    if turn.confirmed:
        return Review(screen=Screen(), confirmations=before.review.confirmations, state="confirmed")
    return Review(screen=Screen(), confirmations=[], state="closed")


def _fitted_options(turn: Turn, screens: list[Screen]) -> list[Option]:
    """A label can be typed whole or as it is cut, and a fixed one in either language."""
    buttons = [each for screen in screens for row in screen.buttons for each in row]
    whole = [each.label for each in buttons]
    for screen in screens:
        fit_labels(screen)
    return [_option(turn, button, label) for button, label in zip(buttons, whole, strict=True)]


def _option(turn: Turn, button: Button, whole: str) -> Option:
    labels = [whole, button.label]
    if button.message:
        labels += [Translator(each, turn.ctx.vocabulary)(button.message) for each in LANGUAGES]
    return Option(
        label=button.label, action=button.action, spellings=_spellings(*labels), choice=button.choice
    )


@lru_cache(maxsize=1024)
def _spellings(*labels: str) -> list[str]:
    return sorted({spelling(form) for label in set(labels) for form in {label, label.strip(MARKS)}} - {""})


async def tap(turn: Turn, shown: Shown, action: str) -> Reply:
    review = shown.review
    # With none on record, the button is from a release that recorded none.
    if review is not None and turn.routes.confirms(action):
        # A second tap goes through, so that it is told what the first one did.
        if action in review.confirmations and review.state in ("open", "confirmed"):
            if review.state == "open" and await lacks_own_name(turn.ctx):  # the record will name who acted
                return await turn.routes.run("tap", "review-name", turn)
            turn.confirmed = True
        elif review.pending:
            newest = action in review.confirmations
            return show_again(turn, review, "home.review.again" if newest else "home.review.newer")
        else:
            raise refusal("home.review.stale")
    return await turn.routes.run("tap", action, turn)


def show_again(turn: Turn, review: Review, why: str) -> list[Screen]:
    turn.listener = review.listener
    return [Screen().warning(turn.t(why)), review.screen.model_copy(deep=True)]
