"""A claim from the claimant's side: bond, account, name, document, and the decision."""

from bot.chat.common.picker import paged
from bot.chat.people.screens import body_labels, linked, with_back
from bot.chat.routes import Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.source import Source
from bot.store.tables.common.forms import StoredForm
from bot.usecases.people import claims
from bot.wording.people import MOST_LISTED, bond_name
from rules.findings import refusal

routes = Routes()


class ClaimForm(StoredForm, kind="ClaimForm"):
    body_id: int
    account: str
    name: str = ""


@routes.on("tap", "claim")
async def pick_bond(turn: Turn, page: int = 0) -> Screen:
    bodies = await claims.claimable_bodies(turn.ctx)
    if not bodies:
        raise refusal("claim.no-bond")
    if len(bodies) == 1:
        return await ask_account(turn, bodies[0].id)
    shown, turners = paged(turn, bodies, page, "claim")
    screen = Screen().text(turn.t("claim.which-bond"))
    labels = body_labels(turn.t, bodies)
    screen.grid(worded_button(labels[body.id], "claim-bond", body.id) for body in shown)
    return with_back(turn, screen.row(*turners), "link").in_place()


@routes.on("tap", "claim-bond")
async def ask_account(turn: Turn, body_id: int) -> Screen:
    t, body = turn.t, await claims.claimable_body(turn.ctx, body_id)
    screen = Screen().heading(t("claim.title", bond=bond_name(t, body))).text(t("claim.ask-account"))
    return turn.ask(screen, "text", "claim-account", body.id)


@routes.on("answer", "claim-account")
async def account_typed(turn: Turn, text: str, body_id: int) -> Screen:
    form_id = await turn.keep(ClaimForm(body_id=body_id, account=claims.read_account(text)))
    return turn.ask(Screen().text(turn.t("claim.ask-name")), "text", "claim-name", form_id)


@routes.on("answer", "claim-name")
async def name_typed(turn: Turn, text: str, form_id: int) -> Screen:
    form = (await turn.form(ClaimForm, form_id)).model_copy(update={"name": claims.read_name(text)})
    screen = (await turn.with_privacy_notice()).text(
        turn.t("claim.ask-document", name=form.name, account=form.account)
    )
    return turn.ask(screen.note(turn.t("claim.who-sees")), "file", "claim-file", await turn.keep(form))


@routes.on("upload", "claim-file")
async def document_sent(turn: Turn, file: Source, form_id: int) -> Screen:
    form = await turn.form(ClaimForm, form_id)
    await claims.make_claim(turn.ctx, form.body_id, form.account, form.name, file)
    await turn.use_up(form_id)
    screen = Screen().success(turn.t("claim.made")).row(turn.button("claim.button.progress", "my-claims"))
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("tap", "my-claims")
async def show_progress(turn: Turn) -> Screen:
    t, mine = turn.t, (await claims.own_claims(turn.ctx))[:MOST_LISTED]
    screen = Screen() if mine else Screen().text(t("claim.none"))
    for claim, body in mine:
        screen.heading(t("claim.progress.title", bond=bond_name(t, body), account=claim.account))
        screen.text(t("claim.progress.made", at=claim.made_at.replace(second=0, microsecond=0)))
        decided_at = claim.decided_at and claim.decided_at.replace(second=0, microsecond=0)
        screen.text(t(f"claim.progress.{claim.status}", at=decided_at))
        if claim.reason:
            screen.text(t("claim.reason", reason=claim.reason))
    if any(claim.status == "waiting" for claim, _ in mine):
        screen.gap().note(t.about(mine[0][1].kind)("claim.progress.meanwhile"))
        screen.row(turn.button("claim.button.refresh", "my-claims"))
    return screen.row(turn.button("home.button.link", "link"), turn.button("home.button.home", "home"))


@routes.on("event", "claim-decided")
async def decided(turn: Turn, claim_id: int) -> Reply:
    t, (claim, linking) = turn.t, await claims.own_decision(turn.ctx, claim_id)
    if linking.holds:
        return await linked(turn, [linking], Screen().text(t("claim.approved")))
    rejected = t("claim.rejected", account=claim.account, bond=bond_name(t, linking.body))
    screen = Screen().warning(rejected).text(t("claim.reason", reason=claim.reason))
    return screen.row(turn.button("claim.button.again", "link"))
