import pytest

from bot.chat.onsite.questions import RemarkForm
from bot.chat.questions import Dialogue
from bot.chat.routes import Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.common import people
from bot.usecases.common.context import Context
from rules.findings import Refused


async def test_a_form_confirmed_elsewhere_while_its_act_reads_is_not_confirmed_again(world):
    user, routes, tries = await world.user(), Routes(), []

    async def in_turn(step):
        async with world.database.transaction() as tx:
            return await step(Turn(Context(tx, await people.get(tx, user.id), world.clock(), "web"), routes))

    def confirm(turn):
        return routes.run("tap", f"go:{form_id}", turn)

    @Dialogue(routes, RemarkForm).confirm("go")
    async def act(turn, _form):
        tries.append(turn)
        if len(tries) == 1:
            await turn.ctx.tx.commit()
            await in_turn(confirm)
        return Screen()

    form_id = await in_turn(lambda turn: turn.keep(RemarkForm(meeting_id=1, topic="question")))
    with pytest.raises(Refused) as refused:
        await in_turn(confirm)
    assert (len(tries), refused.value.findings[0].code) == (2, "home.stale")
