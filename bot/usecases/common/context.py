"""What every use case is given: a transaction, who is acting, and when."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime

from bot.i18n import CHINESE, Translator, Vocabulary
from bot.store.engine.database import Transaction
from bot.store.tables.common.people import Person
from rules.basics import BEIJING, beijing_day

Clock = Callable[[], datetime]

# Whoever runs the command line can read and write the database file, so nothing is refused them by role.
OPERATOR = Person(id=0, name="CLI", client_language=CHINESE, may_add_bodies=True)


def system_clock() -> datetime:
    return datetime.now(BEIJING)


@dataclass
class Context:
    tx: Transaction
    actor: Person
    now: datetime  # when the input was received, which may be before it is handled
    channel: str
    vocabulary: Vocabulary = field(default_factory=Vocabulary)  # follows the body that the work concerns

    @property
    def t(self) -> Translator:
        return Translator(self.actor.language, self.vocabulary)

    @property
    def today(self) -> date:
        return beijing_day(self.now)

    @property
    def by_operator(self) -> bool:
        return self.actor is OPERATOR
