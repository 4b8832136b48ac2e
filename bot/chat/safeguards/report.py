"""The lawyer's report, and the warning that staff have voted as a holder."""

from functools import partial

from bot.chat.common.long_work import make
from bot.chat.people.screens import with_back
from bot.chat.routes import Offer, Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.safeguards import report_file
from bot.i18n import Translator
from bot.usecases.common.phase import PUBLIC
from bot.usecases.safeguards.report import Report, flagged_ballot, meeting_to_report_on, report_in
from bot.wording.safeguards import add_summary, ballot_line, flag_words, how_identified, insider_names
from rules.findings import finding

routes = Routes()
routes.offer(Offer("papers", "doc.kind.safeguards", "safeguards", phases=PUBLIC))

_MOST_SHOWN = 5  # the file has them all


@routes.on("tap", "safeguards")
async def show_report(turn: Turn, meeting_id: int) -> Screen:
    command = f"bondvote meeting safeguards {meeting_id} --out report.docx"
    screen = await make(
        turn,
        await meeting_to_report_on(turn.ctx, meeting_id),
        partial(report_in, meeting_id=meeting_id, now=turn.ctx.now),
        partial(_report_screen, turn.t),
        finding("doc.long.use-command", command=command),
    )
    screen.row(turn.button("safeguard.button.disputes", "disputes", meeting_id))
    return with_back(turn, screen, "desk", meeting_id)


def _report_screen(t: Translator, report: Report) -> Screen:
    screen = add_summary(Screen().heading(t("doc.kind.safeguards")), t, report)
    for each in report.listed[:_MOST_SHOWN]:
        if each.flags:
            screen.gap().text(ballot_line(t, each)).warning(flag_words(t, each))
    return screen.attach(*report_file(t, report))


@routes.on("event", "ballot-flagged")
async def flagged(turn: Turn, meeting_id: int, number: int) -> Screen:
    t, (meeting, entry) = turn.t, await flagged_ballot(turn.ctx, meeting_id, number)
    screen = Screen().heading(t.figure(meeting.details.title))
    screen.warning(
        t("safeguard.flagged", names=insider_names(entry), account=entry.account, votes=entry.votes)
    )
    screen.text(t("safeguard.flagged-how", how=how_identified(t, entry)))
    return screen.row(turn.button("doc.kind.safeguards", "safeguards", meeting_id, tone="primary")).row(
        turn.button("safeguard.button.enter", "dispute-enter", meeting_id)
    )
