"""A meeting's public page, and finding it. They need no script, and neither set nor use a cookie."""

import asyncio
import re
from dataclasses import replace
from http import HTTPStatus

from aiohttp import web

from bot.chat.common.agenda import add_full_proposals
from bot.chat.counting.result_screen import add_announced_result
from bot.chat.screen import Screen
from bot.documents.notice import forms
from bot.documents.registry import File, file_name, word_file
from bot.documents.sections.results import effect_lines
from bot.i18n import Translator
from bot.readers.pasted_tables import split_tables
from bot.store.engine.database import Transaction
from bot.store.tables.broadcasts import attachments
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.public_address import public_page_path
from bot.usecases.common.vocabulary import service_kind
from bot.usecases.proofs.signing import verifier_key
from bot.usecases.public_page import reading
from bot.usecases.public_page.reading import PageState, PublicResult
from bot.web.downloads import as_download
from bot.web.page_cache import PageCache
from bot.web.pages import HTML, Packed, pages
from bot.web.receipt_check import ReceiptCheck
from bot.web.site import SITE, Site
from bot.web.visitors import language_of
from bot.wording.blocks import Blocks
from bot.wording.common import adding_lines, background_lines, counting_rules, feedback_lines
from bot.wording.notice import fact_lines
from bot.wording.phrases import proposal_line
from bot.wording.public_page import (
    change_blocks,
    status_blocks,
    takes_remote_votes,
    ways_blocks,
    without_proposers,
)

_ID = "{id:[0-9]{1,9}}"
_FILE = "{broadcast:[0-9]{1,9}}/{place:[0-9]{1,2}}"
_NAME = "{name:(/.*)?}"  # which is all that some download managers read
_LONGEST_QUERY = 60
_PHONE = re.compile(r"\+?\d[\d -]{5,18}\d", re.ASCII)


class PublicPages:
    def __init__(self, site: Site) -> None:
        self._pages, self._forms = PageCache(site, _page), PageCache(site, _forms)
        self._receipts = ReceiptCheck(site)

    @property
    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/m", find),
            web.get(f"/m/{_ID}", self.page),
            web.get(f"/m/{_ID}/", without_slash),
            web.get(f"/m/{_ID}/receipt", self._receipts.page),
            web.get(f"/m/{_ID}/forms{_NAME}", self.forms),
            web.get(f"/m/{_ID}/files/{_FILE}{_NAME}", attachment),
        ]

    async def page(self, request: web.Request) -> web.Response:
        page = await self._pages.get(int(request.match_info["id"]), language_of(request))
        if page is None:  # the same for a draft, a board, a page turned off and no meeting at all
            return await _finding_page(request, "../", "public.no-page")
        return page.response(request, HTML)

    async def forms(self, request: web.Request) -> web.Response:
        file = await self._forms.get(int(request.match_info["id"]), language_of(request))
        if file is None:
            raise web.HTTPNotFound
        return as_download(*file)


async def without_slash(request: web.Request) -> web.Response:
    return _redirect(request, f"../{request.match_info['id']}")


async def attachment(request: web.Request) -> web.Response:
    site = request.app[SITE]
    meeting_id, *wanted = (int(request.match_info[each]) for each in ("id", "broadcast", "place"))
    async with site.database.transaction(writes=False) as tx:
        state = await reading.page_state(tx, meeting_id, site.clock())
        for file in state.files if state else ():
            if [file.broadcast_id, file.place] == wanted:
                return as_download(file.name, await attachments.content_of(tx, file.digest))
    raise web.HTTPNotFound


async def find(request: web.Request) -> web.Response:
    typed = request.query.get("code", "").strip()[:_LONGEST_QUERY]
    async with request.app[SITE].database.transaction(writes=False) as tx:
        found = await reading.find_meetings(tx, typed) if typed else []
    if len(found) == 1:
        return _redirect(request, public_page_path(found[0].id))
    return await _finding_page(request, "", "public.none-found" if typed and not found else "", typed, found)


async def _finding_page(
    request: web.Request, root: str, trouble: str, typed: str = "", found: list[StoredMeeting] | None = None
) -> web.Response:
    site = request.app[SITE]
    async with site.database.transaction(writes=False) as tx:
        t = Translator(language_of(request)).about(await service_kind(tx))
    listed = [
        (each, status_blocks(t, each, reading.status_of(each, site.clock()), ())) for each in found or ()
    ]
    response = pages().page(
        "meetings.html", t, root=root, typed=typed, found=listed, trouble=trouble and t(trouble, code=typed)
    )
    response.set_status(HTTPStatus.NOT_FOUND if trouble else HTTPStatus.OK)
    return response


def _redirect(request: web.Request, path: str) -> web.Response:
    """The path is relative, as a proxy may have taken a prefix off ours."""
    query = f"?lang={language_of(request)}" if "lang" in request.query else ""
    return web.Response(status=HTTPStatus.SEE_OTHER, headers={"Location": path + query})


async def _forms(site: Site, _tx: Transaction, t: Translator, state: PageState) -> File:
    meeting = state.meeting
    return await asyncio.to_thread(lambda: word_file(t, meeting, "forms", forms(t, meeting), site.clock()))


async def _page(_site: Site, tx: Transaction, t: Translator, state: PageState) -> Packed:
    meeting, status = state.meeting, state.status
    sitting, details = meeting.sitting, meeting.details
    changes = await reading.announced_changes(tx, meeting)
    announced = await reading.public_result(tx, meeting)
    ways = ways_blocks(t, sitting, status, _ways_in(t, state))
    rules = Blocks().text(t("notice.who-may-attend"), *feedback_lines(t, sitting))
    proposals = Screen()
    add_full_proposals(proposals, t, replace(sitting, meeting=without_proposers(details)), draws_tables=True)
    phone = _PHONE.search(details.contact_phone or "")
    online = bool(details.voting_opens) and takes_remote_votes(status)
    html = pages().render(
        "public.html",
        t,
        root="../",
        meeting=meeting,
        status=status_blocks(t, meeting, status, changes),
        entrance=t("public.enter.vote" if status == "open" else "public.enter.sign-in"),
        leads=online,
        facts=Blocks().text(*fact_lines(t, sitting), *background_lines(t, sitting)),
        result=announced and _result(t, meeting, announced),
        changes=change_blocks(t, meeting, changes),
        proposals=proposals,
        split_tables=split_tables,
        files=state.files,
        ways=ways,
        forms_name=file_name(t, meeting, "forms", "docx"),
        telegram=online and state.marks.telegram and state.marks.telegram.partition("?")[0],
        rules=rules.gap().note(*counting_rules(t, sitting), *adding_lines(t, sitting)),
        takes_receipts=status not in ("noticed", "awaiting-register"),
        key=await verifier_key(tx, meeting.id),
        dial=phone and re.sub("[ -]", "", phone[0]),
    )
    return Packed.of(html.encode(errors="replace"))


def _ways_in(t: Translator, state: PageState) -> list[str]:
    offered = {"phone": state.texts, "code": True, "claim": state.marks.register_id is not None}
    return [t(f"public.how.{way}") for way, works in offered.items() if works]


def _result(t: Translator, meeting: StoredMeeting, announced: PublicResult) -> Blocks:
    screen = Screen()
    add_announced_result(screen, t, meeting.sitting, announced.result)
    for each in announced.effects:
        screen.heading(t("public.effect", proposal=proposal_line(t, each.proposal, 120)))
        screen.text(*effect_lines(t, each, meeting.rulebook.articles.effect))
    return screen.gap().note(t("announce.digest")).add("code", announced.digest)
