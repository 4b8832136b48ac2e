"""The staff's wide dashboard of the live tally."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from http import HTTPStatus

from aiohttp import web

from bot.chat.counting.result_screen import add_result
from bot.chat.screen import Screen
from bot.usecases.common.access import is_staff, staffed_meetings
from bot.usecases.common.context import Context
from bot.usecases.common.phase import phase_of
from bot.usecases.counting.dashboard import Dashboard, look_at_dashboard, mark_of
from bot.usecases.counting.points import Turnout
from bot.web import CHANNEL
from bot.web.chat import translator_for
from bot.web.pages import compressed, pages
from bot.web.refusals import HttpRefusal
from bot.web.site import SITE
from bot.web.visitors import signed_in, token_of, visitor_with
from bot.wording.blocks import Block
from rules.findings import finding
from rules.threshold import percent

routes = web.RouteTableDef()


@routes.get("/board")
async def dashboard_page(request: web.Request) -> web.Response:
    """It holds no figure: those come from `figures`, which logs the look."""
    site = request.app[SITE]
    visitor = await visitor_with(site, token_of(request))
    t, meetings, staff = await translator_for(request), [], False
    if visitor:
        async with site.database.transaction(writes=False) as tx:
            ctx = Context(tx, visitor.person, site.clock(), CHANNEL, t.vocabulary)
            staff = await is_staff(ctx)
            meetings = [each for each in await staffed_meetings(ctx) if each.published_at]
    meetings.sort(
        key=lambda each: (str(each.id) != request.query.get("meeting"), each.status != "published", -each.id)
    )
    response = pages().page("board.html", t, meetings=meetings, staff=staff, seconds=site.dashboard_seconds)
    response.set_status(200 if staff else 403)
    return response


@routes.get(r"/board/{id:[0-9]{1,9}}", allow_head=False)
async def figures(request: web.Request) -> web.Response:
    site, visitor, meeting_id = request.app[SITE], await signed_in(request), int(request.match_info["id"])
    if request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
        raise HttpRefusal(
            HTTPStatus.FORBIDDEN, finding("web.stale-page")
        )  # a link on another site must not log a look in their name
    async with site.database.transaction(writes=False) as reader:
        mark = await mark_of(Context(reader, visitor.person, site.clock(), CHANNEL), meeting_id)
    if mark == request.query.get("shown"):
        return web.json_response({"mark": mark})
    async with site.database.transaction() as tx:
        ctx = Context(tx, visitor.person, site.clock(), CHANNEL)
        dashboard = await look_at_dashboard(ctx, meeting_id)
    return compressed(web.json_response({"mark": dashboard.mark, "html": _drawn(ctx, dashboard)}))


def _drawn(ctx: Context, dashboard: Dashboard) -> str:
    t, meeting, result = ctx.t.about(dashboard.meeting.rulebook), dashboard.meeting, dashboard.result
    phase, final, screen = phase_of(meeting, ctx.now), meeting.status == "announced", Screen()
    add_result(screen, t, result, final=final)
    summary, *proposals = _sections(screen.blocks)
    notes = [] if final else [t.cite(t("tally.secret"), meeting.rulebook.articles.secrecy)]
    if result.provisional:
        notes.append(t.cite(t("tally.provisional"), meeting.rulebook.closing_register))
    opens = meeting.details.voting_opens or meeting.details.starts
    until = None if phase in ("closed", "announced", "cancelled") else ctx.now
    return pages().render(
        "figures.html",
        t,
        meeting=meeting,
        result=result,
        phase=phase,
        now=ctx.now,
        turnout=percent(result.attending_votes, result.voting_total, 2),
        quorum=next((each.bar.needed for each in summary if each.bar), None),
        chart=chart_of(dashboard.turnout, result.voting_total, opens, until),
        summary=summary,
        proposals=proposals,
        notes=notes,
    )


def _sections(blocks: list[Block]) -> list[list[Block]]:
    """What comes before the first heading, then each heading with what follows it."""
    sections: list[list[Block]] = [[]]
    for block in blocks:
        if block.style == "heading":
            sections.append([])
        if block.style != "gap":
            sections[-1].append(block)
    return sections


# The geometry of the turnout chart, in hundredths of its width and height. It decides nothing.

_SHORTEST = timedelta(minutes=10)
_TICKS = 4


@dataclass(frozen=True)
class Chart:
    line: str  # an SVG path
    ticks: list[datetime]  # evenly spaced, from edge to edge


def chart_of(turnout: Turnout, whole: int, opens: datetime, until: datetime | None) -> Chart:
    """With no `until`, it ends at the last arrival."""
    times = [opens, *(time for time, _ in turnout)]
    start = min(times)
    span = max(max([*times, until or start]) - start, _SHORTEST)
    # One step for each five-hundredth of the width, however many holders there are.
    steps = {
        round((time - start) / span * 500) / 5: 100 - 100 * votes / (whole or 1) for time, votes in turnout
    }
    line = "M0 100" + "".join(f"H{x:g}V{y:.2f}" for x, y in steps.items()) + "H100"
    return Chart(line, [start + span * each / _TICKS for each in range(_TICKS + 1)])
