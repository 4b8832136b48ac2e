"""Who may see a bond's terms and prices, and what a holder holds under them."""

from dataclasses import dataclass
from datetime import date

from bot.store.tables import bond_terms, planning
from bot.store.tables.common import bodies
from bot.store.tables.common.bodies import Body
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.people import links
from bot.store.tables.registers import registers
from bot.usecases.common.access import Permission, own_meetings, require, staffed_bodies
from bot.usecases.common.context import Context
from bot.usecases.common.phase import UNDER_WAY, phase_of
from bot.usecases.common.vocabulary import speak_of_body
from rules.findings import refusal
from rules.meeting import Proposal
from rules.register import Holder
from rules.terms.bond import Bond
from rules.terms.quotes import Quotes
from rules.terms.triggers import Standing, latest_standing

_BOND = "bond"


@dataclass(frozen=True)
class BondData:
    """What the service knows of one bond."""

    body: Body
    bond: Bond
    quotes: Quotes
    today: date

    @property
    def standing(self) -> Standing:
        return latest_standing(self.bond, self.quotes, self.today)


@dataclass(frozen=True)
class Holdings:
    holders: list[Holder]
    day: date | None = None  # of the register
    absent: tuple[str, ...] = ()  # linked accounts that are not on it


def is_of_a_bond(meeting: StoredMeeting) -> bool:
    return meeting.rulebook.body == _BOND


async def own_bonds(ctx: Context) -> list[Body]:
    """Those that the actor holds, works for, or is a proxy at."""
    ids = {link.body_id for link in await links.of_person(ctx.tx, ctx.actor.id)}
    ids |= {body.id for body in await staffed_bodies(ctx)}
    ids |= {meeting.body_id for meeting in await own_meetings(ctx)}
    return [body for body in await bodies.among(ctx.tx, ids) if body.kind == _BOND]


async def own_bond(ctx: Context, body_id: int) -> Body:
    body = next((each for each in await own_bonds(ctx) if each.id == body_id), None)
    if body is None:
        raise refusal("bond.not-yours")
    await speak_of_body(ctx, body.id)
    return body


async def staffed_bond(ctx: Context, body_id: int, duty: Permission) -> Body:
    await require(ctx, body_id, duty)
    return await own_bond(ctx, body_id)


async def bond_data_if_loaded(ctx: Context, body: Body) -> BondData | None:
    """Checks no rights."""
    if (terms := await bond_terms.terms_of(ctx.tx, body.id)) is None:
        return None
    bond = Bond.of(terms, await planning.closures_of(ctx.tx, body.id))
    return BondData(body, bond, await bond_terms.quotes_of(ctx.tx, body.id), ctx.today)


async def bond_data_of(ctx: Context, body_id: int) -> BondData:
    if book := await bond_data_if_loaded(ctx, await own_bond(ctx, body_id)):
        return book
    raise refusal("bond.no-terms")


async def own_holdings(ctx: Context, body: Body) -> Holdings:
    """On the latest register."""
    linked = await links.of_person(ctx.tx, ctx.actor.id, body.id)
    if not linked or body.register_id is None:
        return Holdings([])
    accounts, numbers = [link.account for link in linked], [link.holder_number for link in linked]
    register = await registers.part(ctx.tx, body.register_id, accounts, numbers)
    found = [link.holder_in(register) for link in linked]
    absent = tuple(link.account for link in links.absent_from(linked, register))
    day = (await registers.get(ctx.tx, body.register_id)).day
    return Holdings(list(dict.fromkeys(filter(None, found))), day, absent)


async def changes_of_use(ctx: Context, body_id: int, bond: Bond) -> list[tuple[StoredMeeting, Proposal]]:
    """The proposals now before the actor that could bring the extra put."""
    rule = bond.terms.extra_put
    return [
        (meeting, proposal)
        for meeting in await own_meetings(ctx)
        if rule and meeting.body_id == body_id and phase_of(meeting, ctx.now) in UNDER_WAY
        for proposal in meeting.details.proposals
        if rule.concerns(proposal.title)
    ]


async def votes_on_change_of_use(ctx: Context, meeting: StoredMeeting) -> bool:
    terms = await bond_terms.terms_of(ctx.tx, meeting.body_id) if is_of_a_bond(meeting) else None
    rule = terms.extra_put if terms else None
    return rule is not None and any(rule.concerns(each.title) for each in meeting.details.proposals)
