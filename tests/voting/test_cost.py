"""What each step of a ballot asks of the database."""

from bot.store.engine.prepared import Prepared
from bot.store.tables.common import meetings
from tests.support.messaging import set_up


async def test_each_step_runs_a_few_prepared_statements_and_finds_the_meeting_once(
    world, statements, monkeypatch
):
    meeting = await world.voting()
    await set_up(world, "sms", agreed_for=meeting)
    holder, found, find = await world.holder(meeting, "B", language="zh"), [], meetings.find
    monkeypatch.setattr(meetings, "find", lambda *given: found.append(given) or find(*given))
    for step, most in (("/vote", 12), ("全部同意", 11), ("确认", 20)):
        statements.clear()
        found.clear()
        shown = await holder.say(step)
        assert all(isinstance(each, Prepared) for each in statements), step
        assert len(statements) <= most + world.database.shared, step  # PostgreSQL also announces it
        assert len(found) == 1, step
    assert "您的表决票已记录" in shown
