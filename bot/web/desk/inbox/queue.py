"""The queue itself, and the way from one item to the next."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from bot.store.tables import mailbox
from bot.store.tables.common.meetings import StoredMeeting
from bot.store.tables.safeguards.handovers import Handover
from bot.usecases.common.access import Permission
from bot.usecases.common.context import Context
from bot.usecases.mailbox import reading, settling
from bot.usecases.mailbox.status import status_of, waive_reading
from bot.usecases.paper_ballots.confirming import waiting_papers
from bot.usecases.paper_ballots.dry_run import to_review
from bot.usecases.people.claims import claims_of
from bot.usecases.safeguards.agreeing import open_requests
from bot.web.desk.section import Done, Section, View, Visit
from bot.wording.blocks import Blocks
from bot.wording.mailbox import add_status, outcome_lines, sender_line, subject_line

Kind = Literal["mail", "paper", "claim"]

_PAGE = 50


@dataclass(frozen=True)
class Item:
    kind: Kind
    id: int
    at: datetime
    who: str
    what: str
    files: int
    own: bool = False  # it waits for someone else
    routine: bool = False

    @property
    def path(self) -> str:
        return f"inbox/{self.kind}/{self.id}"


async def _how_many_wait(ctx: Context, meeting: StoredMeeting) -> int:
    claims = sum(each.status == "waiting" for each in await claims_of(ctx, meeting.body_id))
    return (
        claims + len(await waiting_papers(ctx, meeting.id)) + await mailbox.how_many_wait(ctx.tx, meeting.id)
    )


section = Section("inbox", Permission.READ, _how_many_wait)


async def approvals_asked(visit: Visit) -> list[tuple[int, Handover]]:
    """Those that wait for a second person, each with its claim's number."""
    found = await open_requests(visit.ctx, visit.meeting.body_id)
    waiting = (each for each in found if (each.act, each.state) == ("claim", "waiting"))
    return [(json.loads(each.subject)["claim"], each) for each in waiting]


async def queue_of(visit: Visit) -> list[Item]:
    """Oldest first, and last what the visitor cannot deal with or need not read."""
    ctx, t, meeting = visit.ctx, visit.t, visit.meeting
    items = [
        Item(
            "mail",
            each.id,
            each.received_at,
            sender_line(t, each),
            subject_line(t, each),
            len(each.content.files),
            routine=settling.is_routine(each),
        )
        for each in await reading.waiting_mail(ctx, meeting.id)
    ]
    for each in await waiting_papers(ctx, meeting.id):
        paper = to_review(each).transcript
        kind = paper.item.kind if paper.item and not paper.strikes else "correction"
        what = t(
            "desk.inbox.paper", number=each.id, kind=t(f"desk.inbox.as.{kind}"), name=each.entered_by_name
        )
        account, own = paper.item.account if paper.item else "", each.entered_by == ctx.actor.id
        items.append(Item("paper", each.id, each.entered_at, account, what, len(paper.scans), own))
    approved = {claim for claim, each in await approvals_asked(visit) if each.asked_by == ctx.actor.id}
    items += [
        Item(
            "claim",
            each.id,
            each.made_at,
            each.claimant,
            f"{each.name} {each.account}",
            1,
            each.id in approved,
        )
        for each in await claims_of(ctx, meeting.body_id)
        if each.status == "waiting"
    ]
    return sorted(items, key=lambda each: (each.own, each.routine, each.at))


async def neighbours(visit: Visit, kind: Kind) -> dict[str, Any]:
    """For an item's page. After the last comes the first."""
    items = await queue_of(visit)
    place = next((at for at, each in enumerate(items) if (each.kind, each.id) == (kind, visit.id)), -1)
    others = [*items[place + 1 :], *items[: max(place, 0)]]
    return {
        "here_path": f"inbox/{kind}/{visit.id}",
        "others": others,
        "place": place + 1,
        "total": len(items),
    }


async def after(visit: Visit, kind: Kind) -> str:
    """Where to go once this item is dealt with. Ask before it leaves the queue."""
    others: list[Item] = (await neighbours(visit, kind))["others"]
    return next((each.path for each in others if not (each.own or each.routine)), "inbox")


def _page_of(visit: Visit, rows: list[Any]) -> dict[str, Any]:
    page = min(visit.page, max(len(rows) - 1, 0) // _PAGE + 1)
    return {"rows": rows[(page - 1) * _PAGE : page * _PAGE], "page": page, "more": len(rows) > page * _PAGE}


@section.page()
async def waiting(visit: Visit) -> View:
    status, items = await status_of(visit.ctx, visit.meeting.id), await queue_of(visit)
    return View(
        "inbox.html",
        status=add_status(Blocks(), visit.t, status).blocks,
        may_waive=status.may_waive,
        routine=sum(each.routine for each in items),
        **_page_of(visit, items),
    )


@section.page("settled")
async def settled(visit: Visit) -> View:
    t, every = visit.t, await reading.settled_mail(visit.ctx, visit.meeting.id)
    shown = _page_of(visit, every)
    shown["rows"] = [
        (mail, sender_line(t, mail), subject_line(t, mail), outcome_lines(t, mail, uses))
        for mail, uses in shown["rows"]
    ]
    return View("inbox_settled.html", total=len(every), **shown)


@section.action("routine", form_on=waiting, permission=Permission.CLERK)
async def set_aside_routine(visit: Visit) -> Done:
    count = await settling.set_aside_routine(visit.ctx, visit.meeting.id)
    return Done("inbox", visit.t("mailbox.done.set-aside", count=count))


@section.action("waive", form_on=waiting, permission=Permission.CONVENE)
async def waive(visit: Visit) -> Done:
    await waive_reading(visit.ctx, visit.meeting.id, visit.form.text("reason"))
    return Done("inbox")
