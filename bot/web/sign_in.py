"""Starting and ending a browser's session."""

from dataclasses import replace
from http import HTTPStatus
from time import monotonic
from typing import NamedTuple

from aiohttp import web
from pydantic import BaseModel, Field

from bot.chat.conversation import respond
from bot.chat.inputs import Command, Tap
from bot.chat.routes import action
from bot.jobs import Jobs
from bot.store.engine.database import Signal, Transaction
from bot.store.tables.channels import outbox, transcripts
from bot.store.tables.common import people, rate_limits
from bot.store.tables.messaging import permissions
from bot.store.tables.people import browsers, invitations, sign_in_codes
from bot.store.tables.people.invitations import StoredInvitation
from bot.usecases.common.context import OPERATOR, Context
from bot.usecases.common.invitations import code_hash, listed_codes, read_code
from bot.usecases.people import claims, devices, identifying, limits, opting_out, texted_codes
from bot.usecases.people import sign_in as admission
from bot.usecases.people.identifying import Challenge
from bot.usecases.people.sign_in import NewSession
from bot.web import CHANNEL, transcript, visitors
from bot.web.chat import read_body
from bot.web.refusals import HttpRefusal
from bot.web.site import SITE, Site
from bot.web.updates import Key
from bot.wording.people import ending_question
from rules.findings import finding, refusal

routes = web.RouteTableDef()

_LONGEST_PASTE = 20_000  # of an institution's codes
_CODES_AT_ONCE = 20
_BEAT_SECONDS = 0.3


class Landing(NamedTuple):
    """The first screen of someone for whom notices may be waiting."""

    person_id: int
    first: Tap


class SignIn(BaseModel):
    key: Key
    code: str | None = Field(default=None, max_length=_LONGEST_PASTE)  # None for someone with no invitation
    name: str = Field(default="", max_length=500)
    phone: str | None = Field(default=None, max_length=100)  # with it, `code` is the one that it was sent
    ending: str = Field(default="", max_length=100)
    claim: bool = False  # a visitor who has already chosen to send a document


class Asking(BaseModel):
    code: str = Field(default="", max_length=_LONGEST_PASTE)
    phone: str | None = Field(default=None, max_length=100)


class Opting(Asking):
    wanted: bool


@routes.get("/session")
async def session(request: web.Request) -> web.Response:
    """Gives a new browser a cookie that stands for nobody, so that signing in has a CSRF token too."""
    site, token = request.app[SITE], visitors.token_of(request)
    if not (token.isascii() and token.isalnum()):
        token = visitors.new_token()
    signed_in = await visitors.is_signed_in(request)
    response = web.json_response({"csrf": visitors.csrf_for(token), "signedIn": signed_in})
    visitors.set_token(site, response, token)
    return response


@routes.post("/sign-in/text")
async def ask_for_text(request: web.Request) -> web.Response:
    site, new_session = request.app[SITE], _new_session(request)
    _throttle(site, new_session)
    sent = Asking.model_validate_json(await read_body(request))
    async with site.database.transaction() as tx:
        ctx = new_session.as_stranger(tx)
        await texted_codes.ask_for(ctx, sent.phone or "", _asker(request), new_session.network)
    return web.json_response({"wait": texted_codes.BETWEEN_TEXTS.total_seconds()})


@routes.post("/sign-in/question")
async def question(request: web.Request) -> web.Response:
    """What must be typed beside a code, if anything. It spends nothing, so a link's scanner does no harm."""
    site, new_session = request.app[SITE], _new_session(request)
    sent = Asking.model_validate_json(await read_body(request))
    if sent.phone is not None:
        _throttle(site, new_session)
    async with site.database.transaction(writes=sent.phone is not None) as tx:
        ctx, challenge, address = new_session.as_stranger(tx), None, None
        if sent.phone is not None:
            address = texted_codes.read_phone(sent.phone)
            challenge = await texted_codes.challenge_of(ctx, address, _asker(request), sent.code)
        elif len(listed_codes(sent.code)) < 2:
            found = await invitations.find(tx, code_hash(read_code(sent.code) or ""))
            if found and found.kind in identifying.METHODS:
                challenge, address = await identifying.challenge_of(ctx, found), found.subject.get("address")
        wanted = not await permissions.has_opted_out(tx, address) if address else None
    asked = challenge and ending_question(ctx.t, challenge)._asdict() | {"wanted": wanted}
    return web.json_response({"question": asked})


@routes.post("/sign-in/opt")
async def opt(request: web.Request) -> web.Response:
    site, new_session = request.app[SITE], _new_session(request)
    _throttle(site, new_session)
    sent = Opting.model_validate_json(await read_body(request))
    async with site.database.transaction() as tx:
        ctx = new_session.as_stranger(tx)
        await opting_out.choose_by_code(
            ctx, new_session, sent.code, sent.phone, _asker(request), wanted=sent.wanted
        )
    return web.json_response({})


async def save_limits(site: Site) -> None:
    settings = site.settings
    given = {
        limits.WRONG_CODES: settings.limit_wrong_codes,
        limits.VISITORS: settings.limit_visitors,
        limits.ALL_VISITORS: settings.limit_all_visitors,
        limits.UNUSED_TEXTS: settings.limit_unused_texts,
        limits.TEXTS_AN_HOUR: settings.limit_texts_an_hour,
        limits.TEXTS_A_DAY: settings.limit_texts_a_day,
        limits.CODE_TRIES: settings.limit_code_tries,
        limits.WRONG_ENDINGS: settings.limit_wrong_endings,
        limits.WRONG_ENDINGS_A_DAY: settings.limit_wrong_endings_a_day,
    }
    async with site.database.transaction() as tx:
        await rate_limits.save_settings(tx, {limit.name: most for limit, most in given.items() if most})


async def send_codes(site: Site, jobs: Jobs, asked: Signal) -> None:
    """On a beat of its own, so that no request takes longer for a number that is on a register."""
    async with site.database.transaction(writes=False) as tx:
        waiting = await sign_in_codes.unanswered(tx, _CODES_AT_ONCE)
    if waiting:
        async with site.database.transaction() as tx:
            for each in waiting:
                await texted_codes.answer(Context(tx, OPERATOR, site.clock(), CHANNEL), each)
    if len(waiting) < _CODES_AT_ONCE:
        with jobs.idle():
            await asked.wait(None)
        await jobs.sleep(-monotonic() % _BEAT_SECONDS)


@routes.post("/sign-in")
async def sign_in(request: web.Request) -> web.Response:
    site, sent = request.app[SITE], SignIn.model_validate_json(await read_body(request))
    if await visitors.is_signed_in(request):
        # Another tab has signed in, and that session must not be lost.
        raise HttpRefusal(HTTPStatus.FORBIDDEN, finding("web.stale-page"))
    # A new cookie, yet the same for a repeat: if the answer is lost, the spent code still lets them in.
    token = visitors.digest("session", visitors.token_of(request), sent.key)
    new_session = replace(
        _new_session(request),
        token_hash=visitors.token_hash(token),
        name=sent.name,
        mark=visitors.token_hash(visitors.mark_of(request)),
    )
    landing = None
    async with site.database.transaction() as tx:
        if await browsers.find(tx, new_session.token_hash) is not None:
            pass
        elif sent.phone is not None:
            landing = await _by_phone(tx, new_session, sent, _asker(request))
        elif sent.code is not None:
            landing = await _by_invitation(tx, new_session, sent.code, sent.ending)
        else:
            _throttle(site, new_session)
            await _visit(tx, new_session, sent.claim)
    if landing:
        await _land(site, landing)
    response = web.json_response({})
    visitors.set_token(site, response, token)
    visitors.set_mark(site, response, visitors.mark_of(request))
    return response


def _new_session(request: web.Request) -> NewSession:
    return NewSession(
        network=visitors.network_of(request),
        token_hash="",
        label=visitors.label_of(request),
        language=visitors.language_of(request),
        name="",
        now=request.app[SITE].clock(),
    )


def _asker(request: web.Request) -> str:
    return visitors.digest("asker", visitors.token_of(request))


def _throttle(site: Site, new_session: NewSession) -> None:
    """The page tries again by itself. An invitation is never held up, however many share an address."""
    if not site.by_network.allows(new_session.network):
        raise HttpRefusal(HTTPStatus.TOO_MANY_REQUESTS, finding("web.too-fast"))


async def _visit(tx: Transaction, new_session: NewSession, claim: bool) -> None:
    ctx = await admission.admit_visitor(tx, new_session)
    first = "claim" if claim and await claims.any_claimable(tx) else "link"
    await transcript.write(ctx, await respond(ctx, Tap(first)))


async def _by_phone(tx: Transaction, new_session: NewSession, sent: SignIn, asker: str) -> Landing | None:
    stranger, phone = new_session.as_stranger(tx), texted_codes.read_phone(sent.phone or "")
    challenge = await texted_codes.challenge_of(stranger, phone, asker, sent.code or "")
    landing = await _admit_holder(stranger, new_session, challenge, sent.ending, 0)
    await texted_codes.use(stranger, phone, asker)
    return landing


async def _by_invitation(tx: Transaction, new_session: NewSession, code: str, ending: str) -> Landing | None:
    if len(codes := listed_codes(code)) > 1:
        await _start(await admission.admit_with_codes(tx, new_session, codes), new_session, code)
        return None
    invitation = await admission.invitation_for(tx, new_session, code)
    if invitation.kind not in identifying.METHODS:
        await _open(tx, new_session, invitation, code)
        return None
    stranger = new_session.as_stranger(tx)
    challenge = await identifying.challenge_of(stranger, invitation)
    return await _admit_holder(stranger, new_session, challenge, ending, invitation.body_id or 0)


async def _admit_holder(
    stranger: Context, new_session: NewSession, challenge: Challenge, ending: str, body_id: int
) -> Landing | None:
    ctx, again = await admission.admit_holder(stranger, new_session, challenge, ending)
    first = Tap(action("signed-in", int(again), body_id))
    if again or await outbox.queued_for(ctx.tx, CHANNEL, ctx.actor.id, 1):
        return Landing(ctx.actor.id, first)
    await transcript.write(ctx, await respond(ctx, first))
    return None


async def _land(site: Site, landing: Landing) -> None:
    """The notices that waited for them go first, or they would bury the ballot."""
    await site.deliverer.deliver(landing.person_id, lambda: True)
    async with site.database.transaction() as tx:
        ctx = Context(tx, await people.get(tx, landing.person_id), site.clock(), CHANNEL)
        await transcript.write(ctx, await respond(ctx, landing.first))


async def _open(tx: Transaction, new_session: NewSession, invitation: StoredInvitation, code: str) -> None:
    ctx = await admission.admit_invited(tx, new_session, invitation)
    if invitation.kind == devices.DEVICE:
        await admission.use_device_code(ctx, code)
    else:
        await _start(ctx, new_session, code)


async def _start(ctx: Context, new_session: NewSession, code: str) -> None:
    screens = await respond(ctx, Command("start", code))
    if await browsers.find(ctx.tx, new_session.token_hash) is None:  # a refusal has undone the person too
        raise refusal("web.declined", why=" ".join(block.text for each in screens for block in each.blocks))
    await transcript.write(ctx, screens)


@routes.post("/sign-out")
async def sign_out(request: web.Request) -> web.Response:
    site, visitor = request.app[SITE], await visitors.signed_in(request)
    async with site.database.transaction() as tx:
        await devices.sign_out_browser(Context(tx, visitor.person, site.clock(), CHANNEL), visitor.browser.id)
        await transcripts.advance(tx, visitor.person.id)  # wakes this browser's other tabs
    response = web.json_response({})
    visitors.set_token(site, response, visitors.new_token())
    return response
