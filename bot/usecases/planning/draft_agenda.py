"""Changing a draft's proposals. A published agenda is never edited here."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import count

from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.context import Context
from bot.usecases.common.seats import colleagues_at, register_id_of, register_part
from bot.usecases.planning.defaults import new_proposal
from bot.usecases.planning.drafting import edit_draft, own_draft
from rules.agenda import next_id, subdivided, with_proposals
from rules.amendments import proposal_of
from rules.basics import Text
from rules.findings import refusal
from rules.meeting import Proposal
from rules.planning import revised
from rules.register import Holder


async def add_proposal(ctx: Context, meeting_id: int, title: Text) -> StoredMeeting:
    """It takes the number after the highest: the others keep theirs, which staff may have quoted."""
    draft = await own_draft(ctx, meeting_id)
    key = next_id(draft.sitting.agenda)
    return await _save(ctx, draft, [*draft.details.proposals, new_proposal(draft.rulebook, key, title)])


async def change_proposal(
    ctx: Context, meeting_id: int, proposal_id: str, **changes: object
) -> StoredMeeting:
    draft = await own_draft(ctx, meeting_id)
    proposals = draft.details.proposals
    changed = (each.model_copy(update=changes) if each.id == proposal_id else each for each in proposals)
    return await _save(ctx, draft, changed)


async def subdivide(ctx: Context, meeting_id: int, proposal_id: str, titles: Sequence[Text]) -> None:
    draft = await own_draft(ctx, meeting_id)
    details = subdivided(draft.details, proposal_of(draft.sitting, proposal_id), titles)
    draft = replace(draft, sitting=replace(draft.sitting, meeting=details))
    await _save(ctx, draft, _without_lone_groups(list(details.proposals)))


async def retitle_heading(ctx: Context, meeting_id: int, heading_id: str | None, title: Text) -> None:
    draft = await own_draft(ctx, meeting_id)
    headings = tuple(
        each.model_copy(update={"title": title}) if each.id == heading_id else each
        for each in draft.details.headings
    )
    await edit_draft(ctx, draft.id, revised(draft.sitting, headings=headings))


async def remove_proposal(ctx: Context, meeting_id: int, proposal_id: str) -> None:
    draft = await own_draft(ctx, meeting_id)
    kept = [each for each in draft.details.proposals if each.id != proposal_id]
    if not kept:
        raise refusal("draft.last-proposal")
    await _save(ctx, draft, _without_lone_groups(kept))


async def set_conflicts(ctx: Context, meeting_id: int, proposal_id: str, others: Collection[str]) -> None:
    """The proposal and `others` become one conflict group. With no others, it leaves its group."""
    draft = await own_draft(ctx, meeting_id)
    for key in others:
        proposal_of(draft.sitting, key)
    members, taken = {proposal_id, *others}, {each.conflict_group for each in draft.details.proposals}
    group = next(name for name in map(str, count(1)) if name not in taken)
    proposals = [
        each.model_copy(update={"conflict_group": group}) if each.id in members else each
        for each in draft.details.proposals
    ]
    await _save(ctx, draft, _without_lone_groups(proposals))


async def unknown_accounts(ctx: Context, meeting_id: int, accounts: Collection[str]) -> list[str]:
    """Those missing from the latest register, if there is one yet."""
    draft = await own_draft(ctx, meeting_id)
    if await register_id_of(ctx.tx, draft) is None:
        return []
    register = await register_part(ctx.tx, draft, accounts)
    return [each for each in accounts if register.find(each) is None]


async def members_of(ctx: Context, meeting_id: int) -> list[Holder]:
    """Everyone on the list, where the body is one that votes by head."""
    draft = await own_draft(ctx, meeting_id)
    if draft.rulebook.votes_per != "head":
        return []
    return list((await colleagues_at(ctx.tx, draft))[0].register.holders.values())


def _without_lone_groups(proposals: list[Proposal]) -> list[Proposal]:
    sizes = Counter(each.conflict_group for each in proposals)
    return [
        each if sizes[each.conflict_group] > 1 else each.model_copy(update={"conflict_group": None})
        for each in proposals
    ]


async def _save(ctx: Context, draft: StoredMeeting, proposals: Iterable[Proposal]) -> StoredMeeting:
    return await edit_draft(
        ctx, draft.id, replace(draft.sitting, meeting=with_proposals(draft.details, proposals))
    )
