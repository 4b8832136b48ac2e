"""`bondvote meeting page`: a meeting's public page."""

from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import say, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.groups import meeting_app
from bot.wording.blocks import Blocks
from rules.findings import refusal

if TYPE_CHECKING:
    from bot.usecases.common.context import Context
    from bot.usecases.public_page.managing import PageSettings


@meeting_app.command(help="public.help.command")
def page(
    meeting_id: MeetingId,
    on: Annotated[bool, typer.Option("--on", help="public.help.on")] = False,
    off: Annotated[bool, typer.Option("--off", help="public.help.off")] = False,
    broadcast: Annotated[
        int | None, typer.Option(metavar="NUMBER", min=1, max=2**31 - 1, help="public.help.broadcast")
    ] = None,
) -> None:
    from bot.usecases.public_page import managing
    from bot.wording.public_page import add_settings

    if on == off and (on or broadcast):
        raise refusal("public.on-or-off")

    async def switch(ctx: "Context") -> "PageSettings":
        if broadcast:
            await managing.switch_files(ctx, meeting_id, broadcast, on)
        elif on or off:
            await managing.switch_page(ctx, meeting_id, on)
        return await managing.page_settings(ctx, meeting_id)

    settings = run_as_operator(switch)
    say("\n".join(each.text for each in add_settings(Blocks(), translator(), settings).blocks))
