"""What every page of the desk shares: sign-in, the permission, the form's token, refusals and navigation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Any

from aiohttp import web

from bot.chat.conversation import respond
from bot.chat.inputs import Tap
from bot.chat.routes import action
from bot.i18n import LANGUAGES, Translator
from bot.store.engine.database import Transaction
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import (
    Permission,
    StaffOnly,
    is_staff,
    role_in,
    staffed_meeting,
    staffed_meetings,
)
from bot.usecases.common.context import Context
from bot.usecases.common.phase import phase_of
from bot.web import CHANNEL, transcript
from bot.web.chat import privacy_line, translator_for
from bot.web.desk import forms
from bot.web.desk.section import Answer, Done, Form, Route, Section, View, Visit, with_query
from bot.web.guards import checks_its_form, is_from_our_page
from bot.web.pages import pages
from bot.web.refusals import HttpRefusal, status_of
from bot.web.site import SITE
from bot.web.visitors import Visitor, csrf_for, note_visit, token_of, visitor_with
from rules.findings import Refused, finding

_MEETING = "/desk/{meeting:[0-9]{1,9}}"
_OWN_PAGE = re.compile(r"desk(/[\w-]+)*(\?[\w%+=&.~*-]*)?", re.ASCII)
_MOST_FAULTS = 30


@dataclass
class Frame:
    """What surrounds a page. It fills as the request passes each check."""

    request: web.Request
    t: Translator
    visitor: Visitor | None
    section: str = ""
    meeting: StoredMeeting | None = None
    tabs: dict[str, int] = field(default_factory=dict)  # with how many items wait in each
    may: set[str] = field(default_factory=set)  # the names of their permissions
    form: Form = field(default_factory=Form)

    @property
    def path(self) -> str:
        """From the chat's address, which in the demo is not the server's."""
        whole = self.request.rel_url.raw_path
        return whole[whole.find("/desk") + 1 :]

    @property
    def root(self) -> str:
        """Every address is relative, so that the desk works under any path of a proxy."""
        return "../" * self.path.count("/")

    def link(self, path: str, /, **query: object) -> str:
        assert self.meeting
        return with_query(f"{self.root}desk/{self.meeting.id}/{path}", query)

    def context(self, tx: Transaction) -> Context:
        assert self.visitor
        return Context(tx, self.visitor.person, self.request.app[SITE].clock(), CHANNEL, self.t.vocabulary)

    def draw(self, view: View, refused: Refused | None = None, status: int = 200) -> web.Response:
        request, t, findings = self.request, self.t, refused.findings if refused else ()
        refusals = [t.explain(each) for each in findings[:_MOST_FAULTS]]
        if len(findings) > _MOST_FAULTS:
            refusals.append(t("home.more-faults", count=len(findings) - _MOST_FAULTS))
        if refused and self.form.files:
            refusals.append(t("desk.frame.choose-file-again"))

        def say(name: str, /, **figures: object) -> str:
            return t(f"desk.{self.section or 'frame'}.{name}", **figures)

        shared: dict[str, Any] = {
            "frame": self,
            "root": self.root,
            "link": self.link,
            "say": say,
            "meeting": self.meeting,
            "phase": self.meeting and phase_of(self.meeting, request.app[SITE].clock()),
            "form": self.form,
            "csrf_token": csrf_for(token_of(request)),
            "upload_mb": request.app[SITE].settings.web_upload_mb,
            "refusals": refusals,
            "privacy": privacy_line(request, t),
            "done": forms.done_words(request),
            "here": with_query(self.path, request.query) if request.method == "GET" else "",
        }
        response = pages().page(f"desk/{view.template}", t, **shared | view.values)
        response.set_status(status_of(refused) if refused and status == 200 else status)
        forms.forget_done(request, response)
        return response

    def sign_in(self) -> web.Response:
        return self.draw(View("sign_in.html", by_text=False, by_claim=False), status=HTTPStatus.UNAUTHORIZED)


async def _frame_for(request: web.Request, section: str = "") -> Frame:
    site = request.app[SITE]
    if visitor := await visitor_with(site, token_of(request)):
        await note_visit(site, visitor.browser)
    return Frame(request, await translator_for(request), visitor, section)


def _see(address: str) -> web.Response:
    return web.Response(status=HTTPStatus.SEE_OTHER, headers={"Location": address})


def _stale() -> HttpRefusal:
    return HttpRefusal(HTTPStatus.FORBIDDEN, finding("desk.frame.stale-form"))


class Desk:
    def __init__(self, sections: Sequence[Section]) -> None:
        self._sections = sections
        self.routes = [
            web.get("/desk", self._meetings),
            web.post("/desk/language", _choose_language),
            web.get(_MEETING, self._first_page),
            *(self._serving(section, route) for section in sections for route in section.routes),
        ]

    def _serving(self, section: Section, route: Route) -> web.RouteDef:
        @checks_its_form
        async def serve(request: web.Request) -> web.Response:
            frame = await _frame_for(request, section.name)
            return await self._refusing(frame, route.permission) or await _answer(frame, section, route)

        path = f"{_MEETING}/{route.path}"
        return web.get(path, serve, allow_head=False) if route.method == "GET" else web.post(path, serve)

    async def _refusing(self, frame: Frame, permission: Permission) -> web.Response | None:
        """None if they may enter. The use cases check again; this also keeps a stranger's upload unread."""
        if frame.visitor is None:
            return frame.sign_in()
        async with frame.request.app[SITE].database.transaction(writes=False) as tx:
            ctx, meeting_id = frame.context(tx), int(frame.request.match_info["meeting"])
            try:
                meeting = frame.meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
                role = await role_in(ctx, meeting.body_id)
                frame.may = {name for name, each in Permission.__members__.items() if each.allows(role)}
                for each in self._sections:
                    if each.permission.allows(role):
                        frame.tabs[each.name] = await each.waiting(ctx, meeting) if each.waiting else 0
                await staffed_meeting(ctx, meeting_id, permission)
            except Refused as refused:
                return frame.draw(View("base.html"), refused, HTTPStatus.FORBIDDEN)
        return None

    async def _first_page(self, request: web.Request) -> web.Response:
        frame = await _frame_for(request)
        if refusing := await self._refusing(frame, Permission.READ):
            return refusing
        return _see(frame.link(next(iter(frame.tabs)))) if frame.tabs else frame.draw(View("base.html"))

    async def _meetings(self, request: web.Request) -> web.Response:
        frame = await _frame_for(request)
        if frame.visitor is None:
            return frame.sign_in()
        async with request.app[SITE].database.transaction(writes=False) as tx:
            ctx = frame.context(tx)
            if not await is_staff(ctx):
                return frame.draw(View("base.html"), StaffOnly())
            found = await staffed_meetings(ctx)
        if len(found) == 1 and "all" not in request.query:
            return _see(f"desk/{found[0].id}")
        found.sort(key=lambda each: (each.status != "published", -each.id))
        return frame.draw(View("meetings.html", meetings=[(each, phase_of(each, ctx.now)) for each in found]))


async def _answer(frame: Frame, section: Section, route: Route) -> web.Response:
    request = frame.request
    came_from = request.headers.get("Sec-Fetch-Site", "same-origin")
    if route.method == "POST" and came_from != "same-origin":
        return frame.draw(View("base.html"), _stale())
    if route.writes and (came_from not in ("same-origin", "none") or "Sec-Purpose" in request.headers):
        # Neither another site nor a browser's guess may log a look in their name.
        return frame.draw(View("proceed.html"), status=HTTPStatus.FORBIDDEN)
    try:
        if route.method == "POST":
            frame.form = await forms.read_form(request, route.takes_files)
            if not is_from_our_page(request, frame.form.text("csrf")):
                raise _stale()
        return _responding(frame, await _run(frame, route))
    except Refused as refused:
        return frame.draw(await _form_again(frame, section, route), refused)


async def _run(frame: Frame, route: Route) -> Answer:
    async with frame.request.app[SITE].database.transaction(writes=route.writes) as tx:
        assert frame.meeting
        ctx = frame.context(tx)
        # Read again, since an upload takes long enough for the meeting or their role to change.
        frame.meeting = await staffed_meeting(ctx, frame.meeting.id, route.permission)
        return await route.handler(Visit(ctx, frame.meeting, frame.request, frame.form))


async def _form_again(frame: Frame, section: Section, route: Route) -> View:
    page = next((each for each in section.routes if each.handler is route.form_on), None)
    try:
        answer = await _run(frame, page) if page else None
    except Refused:
        answer = None
    return answer if isinstance(answer, View) else View("typed.html")


def _responding(frame: Frame, answer: Answer) -> web.Response:
    if isinstance(answer, View):
        return frame.draw(answer)
    if not isinstance(answer, Done):
        return answer
    response = _see(frame.link(answer.to))
    if answer.words:
        forms.leave_done(frame.request, response, answer.words)
    return response


@checks_its_form
async def _choose_language(request: web.Request) -> web.Response:
    frame = await _frame_for(request)
    if frame.visitor is None:
        return frame.sign_in()
    form = await forms.read_form(request)
    if not is_from_our_page(request, form.text("csrf")) or form.text("language") not in LANGUAGES:
        return frame.draw(View("base.html"), _stale())
    async with request.app[SITE].database.transaction() as tx:
        ctx = frame.context(tx)  # through chat, whose menu changes with it
        await transcript.write(ctx, await respond(ctx, Tap(action("speak", form.text("language")))))
    return _see(frame.root + (form.text("back") if _OWN_PAGE.fullmatch(form.text("back")) else "desk"))
