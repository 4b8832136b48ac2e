"""The ID ending that a sent code needs, a code by text for someone already here, and where both lead."""

from bot.chat.home import home
from bot.chat.people.invitations import opens
from bot.chat.people.screens import welcome
from bot.chat.routes import Reply, Routes, action
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.common.forms import StoredForm
from bot.store.tables.people.invitations import StoredInvitation
from bot.usecases.common.phase import phase_of
from bot.usecases.people import holder_list, identifying, texted_codes
from bot.usecases.people.identifying import Challenge
from bot.usecases.people.linking import meetings_under_way, own_links
from bot.wording.people import MOST_LISTED, bond_name, ending_question
from rules.findings import Refused

routes = Routes()


class OpenedInvitation(StoredForm, kind="OpenedInvitation"):
    invitation_id: int


class TextedCode(StoredForm, kind="TextedCode"):
    phone: str
    code: str = ""


async def _sent_invitation(turn: Turn, invitation: StoredInvitation) -> Reply:
    challenge = await identifying.challenge_of(turn.ctx, invitation)
    body_id = challenge.candidates[0].body.id
    if await identifying.is_own(turn.ctx, challenge):
        return await _onward(turn, None, {body_id})
    form_id = await turn.keep(OpenedInvitation(invitation_id=invitation.id))
    screen = await _question(turn, challenge)
    if await identifying.is_own(turn.ctx, challenge, any):  # they share the number with someone else
        screen.row(turn.button("entry.button.only-mine", "only-mine", body_id, tone="primary"))
    return turn.ask(screen, "text", "invited-ending", form_id)


@routes.on("tap", "only-mine")
async def only_mine(turn: Turn, body_id: int) -> Reply:
    return await _onward(turn, None, {body.id for body, _ in await own_links(turn.ctx)} & {body_id})


for _kind in identifying.METHODS:
    opens(_kind, shared=True)(_sent_invitation)


@routes.on("answer", "invited-ending")
async def invited_ending(turn: Turn, text: str, form_id: int) -> Reply:
    form = await turn.form(OpenedInvitation, form_id)
    return await _finish(turn, await identifying.challenge_numbered(turn.ctx, form.invitation_id), text)


@routes.on("tap", "link-by-text")
async def ask_number(turn: Turn) -> Screen:
    await texted_codes.require_set_up(turn.ctx.tx)
    return turn.ask(Screen().text(turn.t("entry.ask-phone")), "text", "link-by-text")


@routes.on("answer", "link-by-text")
async def number_typed(turn: Turn, text: str) -> Screen:
    ctx, asker = turn.ctx, _asker(turn)
    phone = await texted_codes.ask_for(ctx, text, asker, network=asker)
    screen = Screen().text(turn.t("entry.code-sent"))
    screen.row(turn.button("entry.button.ask-again", "link-by-text"))
    return turn.ask(screen, "text", "texted-code", await turn.keep(TextedCode(phone=phone)))


@routes.on("answer", "texted-code")
async def code_typed(turn: Turn, text: str, form_id: int) -> Screen:
    phone = (await turn.form(TextedCode, form_id)).phone
    challenge = await texted_codes.challenge_of(turn.ctx, phone, _asker(turn), text)
    form_id = await turn.keep(TextedCode(phone=phone, code=text))
    return turn.ask(await _question(turn, challenge), "text", "texted-ending", form_id)


@routes.on("answer", "texted-ending")
async def texted_ending(turn: Turn, text: str, form_id: int) -> Reply:
    form = await turn.form(TextedCode, form_id)
    challenge = await texted_codes.challenge_of(turn.ctx, form.phone, _asker(turn), form.code)
    reply = await _finish(turn, challenge, text)
    await texted_codes.use(turn.ctx, form.phone, _asker(turn))
    return reply


async def _question(turn: Turn, challenge: Challenge) -> Screen:
    whose, label, hint = ending_question(turn.t, challenge)
    return (await turn.with_privacy_notice()).text(*filter(None, (whose, label))).note(hint)


def _asker(turn: Turn) -> str:
    return f"person {turn.ctx.actor.id}"


async def _finish(turn: Turn, challenge: Challenge, ending: str) -> Reply:
    proven = await identifying.prove(turn.ctx, challenge, ending)
    if not await identifying.grant_in_chat(turn.ctx, challenge, proven):
        return []  # this device hears of it with the holder's others
    screen = Screen()
    for each in proven[:MOST_LISTED]:
        body, holder = each.candidate.body, each.candidate.listed[0]
        figures = {"name": holder.name, "accounts": holder.accounts, "bond": bond_name(turn.t, body)}
        screen.success(turn.t.about(body.kind)("link.outcome.linked", **figures))
    return await _onward(turn, screen, {each.candidate.body.id for each in proven})


@routes.on("tap", "signed-in")
async def signed_in(turn: Turn, again: int = 0, body_id: int = 0) -> Reply:
    """The first screens of a browser that a code and an ending have let in, for one body or for any."""
    t, body_ids = turn.t, {body.id for body, _ in await own_links(turn.ctx)}
    screen = Screen().success(
        t("entry.signed-in-again" if again else "entry.signed-in", name=turn.ctx.actor.name)
    )
    if again:
        screen.note(t("entry.not-you")).row(turn.button("home.button.devices", "devices"))
    return await _onward(turn, screen, body_ids & {body_id} or body_ids)


async def _onward(turn: Turn, screen: Screen | None, body_ids: set[int]) -> list[Screen]:
    """To the ballot on voting day, and to the notice before it."""
    meetings = await meetings_under_way(turn.ctx, body_ids)
    if voting := [each for each in meetings if phase_of(each, turn.ctx.now) == "open"]:
        step = action("ballot", voting[0].id) if len(voting) == 1 else "vote"
        try:
            ballot = await turn.routes.run("tap", step, turn)
        except Refused as refused:  # which must not undo the signing in
            ballot = [Screen().warning(*map(turn.t.explain, refused.findings)), await home(turn)]
        return [*([screen] if screen else []), *(ballot if isinstance(ballot, list) else [ballot])]
    return await welcome(turn, screen, body_ids) if screen else [await home(turn)]


@routes.on("event", "link-moved")
async def tell_moved(turn: Turn, link_id: int) -> Screen:
    t, (body, link) = turn.t, await holder_list.own_ended_link(turn.ctx, link_id)
    screen = Screen().warning(t("entry.moved", name=link.name, account=link.account, bond=bond_name(t, body)))
    return screen.row(turn.button("home.button.link", "link"), turn.button("home.button.home", "home"))
