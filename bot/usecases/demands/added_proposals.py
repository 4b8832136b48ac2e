"""Who may add a proposal after the notice, and how the supplementary notice names them."""

from collections.abc import Collection

from bot.usecases.amendments.amending import meeting_to_amend
from bot.usecases.common.context import Context
from bot.usecases.demands.letters import enough_holders
from bot.usecases.demands.support import rule_for
from bot.usecases.planning.defaults import in_both_languages
from rules.basics import Text
from rules.findings import refusal
from rules.threshold import percent


async def proposing_holders(ctx: Context, meeting_id: int, accounts: Collection[str]) -> Text:
    """Their names and their share, which the supplementary notice must give (20)."""
    meeting = await meeting_to_amend(ctx, meeting_id)
    portion = rule_for(meeting.rulebook, "proposal").holders
    holders, whole = await enough_holders(ctx, meeting.body_id, list(accounts), portion)
    share = percent(sum(each.holding for each in holders), whole)
    names = [each.name for each in holders]
    return in_both_languages("amend.proposer.holders", meeting.rulebook, names=names, percent=share)


async def proposing_party(ctx: Context, meeting_id: int, party: str, name: Text) -> Text:
    rulebook = (await meeting_to_amend(ctx, meeting_id)).rulebook
    rule = rule_for(rulebook, "proposal")
    if party not in rule.others:
        raise refusal("amend.not-entitled", rule.holders.article, party=party, known=list(rule.others) or "—")
    return in_both_languages(f"amend.proposer.{party}", rulebook, name=name)
