"""Staff choose an institution's accounts, and get one invitation for them all."""

from pydantic import Field

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import paged
from bot.chat.people.screens import add_invitation, with_back
from bot.chat.routes import Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.common import bodies
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, require
from bot.usecases.people import institutions
from bot.wording.people import bond_name
from rules.basics import Frozen

routes = Routes()


class Listed(Frozen):
    account: str
    name: str
    invited: bool
    chosen: bool = True


class InstitutionForm(StoredForm, kind="InstitutionForm"):
    body_id: int
    listed: list[Listed] = Field(default_factory=list)
    linked: list[str] = Field(default_factory=list)  # the names of those left out

    @property
    def chosen(self) -> list[Listed]:
        return [each for each in self.listed if each.chosen]


@routes.on("tap", "institution")
async def begin(turn: Turn, body_id: int) -> Screen:
    await require(turn.ctx, body_id, Permission.CLERK)
    return await ask_accounts(turn, await turn.keep(InstitutionForm(body_id=body_id)))


@routes.on("tap", "institution-add")
async def ask_accounts(turn: Turn, form_id: int) -> Screen:
    await _form(turn, form_id)
    return turn.ask(Screen().text(turn.t("institution.ask")), "text", "institution-add", form_id)


@routes.on("answer", "institution-add")
async def accounts_typed(turn: Turn, text: str, form_id: int) -> Screen:
    form = await _form(turn, form_id)
    listed = {(each.account, each.name): each for each in form.listed}
    for each in await institutions.holders_named(turn.ctx, form.body_id, text):
        account, name = each.holder.account, each.holder.name
        if each.links:
            form.linked = list(dict.fromkeys([*form.linked, name]))
        else:
            listed[account, name] = Listed(account=account, name=name, invited=bool(each.invited_until))
    form.listed = list(listed.values())
    return await _preview(turn, form, await turn.keep(form), 0)


@routes.on("tap", "institution-page")
async def turn_page(turn: Turn, form_id: int, page: int) -> Screen:
    return (await _preview(turn, await _form(turn, form_id), form_id, page)).in_place()


@routes.on("tap", "institution-tick")
async def tick(turn: Turn, form_id: int, place: int, page: int) -> Screen:
    form = await _form(turn, form_id)
    listed = item_at(form.listed, place)
    form.listed[place] = listed.model_copy(update={"chosen": not listed.chosen})
    return await turn_page(turn, await turn.keep(form), page)


@routes.on("tap", "institution-invite")
async def invite(turn: Turn, form_id: int) -> Reply:
    t, form = turn.t, await _form(turn, form_id)
    holders = [(each.account, each.name) for each in form.chosen]
    invitation = await institutions.invite_institution(turn.ctx, form.body_id, holders, reissue=True)
    await turn.use_up(form_id)  # a second tap would withdraw the code that the first one gave
    bond = bond_name(t, await bodies.get(turn.ctx.tx, form.body_id))
    to_forward = Screen().text(t("institution.invitation", name=holders[0][1], total=len(holders), bond=bond))
    advice = with_back(turn, Screen().text(t("invite.pass-on")), "holders", form.body_id)
    return [add_invitation(to_forward, t, invitation), advice]


async def _form(turn: Turn, form_id: int) -> InstitutionForm:
    form = await turn.form(InstitutionForm, form_id)
    await require(turn.ctx, form.body_id, Permission.CLERK)
    return form


async def _preview(turn: Turn, form: InstitutionForm, form_id: int, page: int) -> Screen:
    t = turn.t
    screen = Screen().text(t("institution.chosen", chosen=len(form.chosen), total=len(form.listed)))
    if form.linked:
        screen.warning(t("institution.linked-already", names=form.linked))
    if invited := sum(each.invited for each in form.chosen):
        screen.warning(t("institution.replaces", total=invited))
    shown, turners = paged(turn, list(enumerate(form.listed)), page, "institution-page", form_id)
    for place, each in shown:
        label = f"{'☑' if each.chosen else '☐'} {each.account} · {each.name}"
        screen.row(worded_button(label, "institution-tick", form_id, place, page))
    screen.row(*turners).row(turn.button("institution.button.add", "institution-add", form_id))
    if form.chosen:
        screen.row(turn.button("institution.button.invite", "institution-invite", form_id, tone="primary"))
    return with_back(turn, screen, "holders", form.body_id)
