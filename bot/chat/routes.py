"""Maps an action such as `vote-all:12:for` to its handler, with arguments typed as the handler declares."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache, cached_property
from inspect import signature
from types import ModuleType
from typing import Any, Literal, TypeVar, get_args

from bot.chat.screen import Button, Screen
from bot.store.engine.database import Transaction
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission
from bot.usecases.common.phase import ALWAYS, Phase
from bot.wording.blocks import Tone
from rules.findings import refusal

Reply = Screen | list[Screen]
Handler = Callable[..., Awaitable[Reply]]
Catcher = Callable[..., Awaitable[Reply | None]]
Registered = TypeVar("Registered", bound=Handler)

# What each kind of handler is given after the turn, before the action's own arguments:
#   command  the words after it      answer  the typed text      upload  the file
#   tap      nothing                 event   nothing; only a use case can raise one
Kind = Literal["command", "tap", "answer", "upload", "event"]

_LONGEST_ACTION = 64  # bytes: Telegram's limit on a button's data
_LARGEST_ID = 2**31 - 1

# anyone, holder: the More menu.  manage: staff's list of meetings.  These actions take no argument.
# meeting and its sections: one meeting's, whose id (or its body's) the action is given.
Place = Literal["anyone", "holder", "manage", "meeting", "preparing", "changing", "room", "papers"]


@dataclass(frozen=True)
class Offer:
    """Hiding a button is a courtesy: its use case makes the check that matters."""

    place: Place
    label: str  # a message's key
    action: str
    duty: Permission = Permission.READ
    phases: tuple[Phase, ...] = ALWAYS
    when: Callable[[StoredMeeting], object] = bool
    of_body: bool = False
    # For what the meeting alone does not tell. It is asked last, since it reads the database.
    possible: Callable[[Transaction, StoredMeeting], Awaitable[bool]] | None = None


def action(name: str, *arguments: int | str) -> str:
    packed = ":".join([name, *map(str, arguments)])
    if len(packed.encode()) > _LONGEST_ACTION:
        raise ValueError(f"the action {name} is too long for a button")
    return packed


def worded_button(label: str, name: str, *arguments: int | str, tone: Tone = "plain") -> Button:
    """For a label that is already worded. `Turn.button` takes a message's key."""
    return Button(label=label, action=action(name, *arguments), tone=tone)


@dataclass
class Routes:
    handlers: dict[tuple[Kind, str], Handler] = field(default_factory=dict)
    # Offered each input that nothing asked for, and answering None to one that is not theirs.
    catchers: list[Catcher] = field(default_factory=list)
    offers: list[Offer] = field(default_factory=list)
    contact_prompts: set[str] = field(default_factory=set)  # the answers that hope for a shared contact
    figure_prompts: set[str] = field(default_factory=set)  # the answers that are amounts or public codes
    # The taps that confirm a review, as patterns such as `ballot-cast:*`. See `bot.chat.last_screen`.
    confirmations: set[str] = field(default_factory=set)

    def on(self, kind: Kind, name: str) -> Callable[[Registered], Registered]:
        def register(handler: Registered) -> Registered:
            if self.handlers.setdefault((kind, name), handler) is not handler:
                raise ValueError(f"two handlers for the {kind} {name}")
            return handler

        return register

    def also_commands(self, *names: str) -> None:
        """Lets each of these taps be typed as a command too."""
        for name in names:
            self.on("command", name)(_ignoring_words(self.handlers["tap", name]))

    def offer(self, *offers: Offer) -> None:
        self.offers += offers

    def offered(self, place: Place) -> list[Offer]:
        return [offer for offer in self.offers if offer.place == place]

    def unprompted(self, catcher: Catcher) -> Catcher:
        self.catchers.append(catcher)
        return catcher

    async def caught(self, turn: object, sent: object) -> Reply | None:
        for catcher in self.catchers:
            if (reply := await catcher(turn, sent)) is not None:
                return reply
        return None

    @classmethod
    def of(cls, *modules: ModuleType) -> "Routes":
        """Joins each module's `routes`, in order."""
        whole = cls()
        for part in (module.routes for module in modules):
            whole.catchers += part.catchers
            whole.offers += part.offers
            whole.contact_prompts |= part.contact_prompts
            whole.figure_prompts |= part.figure_prompts
            whole.confirmations |= part.confirmations
            for (kind, name), handler in part.handlers.items():
                whole.on(kind, name)(handler)
        return whole

    def has(self, kind: Kind, packed: str) -> bool:
        return (kind, packed.partition(":")[0]) in self.handlers

    def confirms(self, packed: str) -> bool:
        patterns = self._confirmations_by_name.get(packed.partition(":")[0], ())
        return any(fnmatchcase(packed, each) for each in patterns)

    @cached_property
    def _confirmations_by_name(self) -> dict[str, list[str]]:
        by_name: dict[str, list[str]] = {}
        for each in self.confirmations:
            by_name.setdefault(each.partition(":")[0], []).append(each)
        return by_name

    async def run(self, kind: Kind, packed: str, *leading: object) -> Reply:
        name, *words = packed.split(":")
        handler = self.handlers.get((kind, name))
        if handler is None:
            raise refusal("home.stale")
        types, required = _parameters(handler, len(leading))
        if not required <= len(words) <= len(types):
            raise refusal("home.stale")
        return await handler(*leading, *map(_argument, types, words))


def _ignoring_words(tap: Handler) -> Handler:
    async def command(turn: object, _words: str) -> Reply:
        return await tap(turn)

    return command


@cache
def _parameters(handler: Handler, skip: int) -> tuple[list[Any], int]:
    parameters = list(signature(handler, eval_str=True).parameters.values())[skip:]
    return [each.annotation for each in parameters], sum(each.default is each.empty for each in parameters)


def _argument(annotation: Any, word: str) -> int | str:
    is_number = word.isascii() and word.isdigit() and len(word) < 11
    if annotation is int and is_number and int(word) <= _LARGEST_ID:
        return int(word)
    if annotation is str or word in get_args(annotation):
        return word
    raise refusal("home.stale")
