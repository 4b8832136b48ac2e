"""What a lawyer checks: the files behind the count, and who did and saw what."""

from functools import partial

from bot.chat.common.long_work import make, sendable_bytes
from bot.chat.common.picker import paged
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.count_files import count_command, read_export, write_export
from bot.usecases.common.access import audit_log_of
from bot.usecases.records.exporting import meeting_to_export
from rules.findings import finding

routes = Routes()


@routes.on("tap", "export")
async def export(turn: Turn, meeting_id: int) -> Screen:
    meeting = await meeting_to_export(turn.ctx, meeting_id)
    content = await make(
        turn,
        meeting,
        partial(read_export, meeting_id=meeting_id, now=turn.ctx.now),
        partial(sendable_bytes, write_export),
        finding("doc.long.use-command", command=f"bondvote meeting export {meeting_id} --out export"),
    )
    screen = Screen().text(turn.t("desk.exported")).add("code", count_command(meeting))
    screen.attach(f"meeting-{meeting_id}.zip", content)
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "log")
async def log(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t = turn.t
    shown, turners = paged(turn, await audit_log_of(turn.ctx, meeting_id), page, "log", meeting_id)
    screen = Screen(replaces=page > 0).heading(t("desk.task.log"))
    screen.text(
        *(
            t("desk.deed", time=each.at, name=each.name, deed=t.stored(each.deed, each.detail))
            for each in shown
        )
    )
    return screen.row(*turners).row(back_to_meeting(turn, meeting_id))
