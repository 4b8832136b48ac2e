"""The second person's screens, and what a holder is told of a paper in their name."""

from bot.chat.common.picker import PAGE, paged
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.paper_ballots.exchange import file_button
from bot.chat.routes import Offer, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.store.tables.common.forms import StoredForm
from bot.usecases.common.access import Permission, may, published_meeting, staffed_meeting
from bot.usecases.common.phase import UNDER_WAY, phase_of
from bot.usecases.common.seats import own_seats
from bot.usecases.onsite.officers import meeting_to_minute
from bot.usecases.paper_ballots import confirming
from bot.usecases.paper_ballots.checks import Strikable
from bot.usecases.paper_ballots.dry_run import digest_of, to_review
from bot.usecases.paper_ballots.effects import effect_of
from bot.usecases.paper_ballots.exchange.reviewing import exchange_files
from bot.usecases.paper_ballots.scans import open_scan
from bot.usecases.proxies.director_proxies import director_proxies_at
from bot.wording.exchange import add_batch
from bot.wording.onsite import holder_line
from bot.wording.paper_ballots import (
    add_effect,
    add_review,
    add_sheet_warnings,
    entry_lines,
    rejected_line,
    scan_line,
)

routes = Routes()
routes.offer(Offer("room", "paper.button.waiting", "papers-waiting", phases=UNDER_WAY))


class PapersRead(StoredForm, kind="PapersRead"):
    meeting_id: int
    ids: list[int]
    digest: str = ""


@routes.on("tap", "papers-waiting")
async def waiting(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    t, ctx = turn.t, turn.ctx
    meeting = await staffed_meeting(ctx, meeting_id, Permission.READ)
    every = await confirming.waiting_papers(ctx, meeting_id)
    shown, turners = paged(turn, every, page, "papers-waiting", meeting_id)
    reviews = await confirming.review(ctx, meeting_id, [each.id for each in shown])
    files = [each for each in await exchange_files(ctx, meeting_id) if each.paper.state == "waiting"]
    count = len(every) + len(files)
    screen = Screen().heading(t("paper.waiting", count=count) if count else t("paper.none-waiting"))
    for file in files:
        add_batch(screen, t, file).row(file_button(turn, file))
    for each in reviews:
        add_review(screen, t, meeting.sitting, each)
    add_sheet_warnings(screen, t, reviews)
    screen.grid(
        (
            worded_button(t("paper.button.see-scans", number=each.id), "papers-scans", meeting_id, each.id)
            for each in reviews
            if each.transcript.scans
        ),
        across=2,
    )
    if reviews and await may(ctx, meeting.body_id, Permission.CLERK):
        if ready := [each for each in reviews if each.origin.entered_by != ctx.actor.id and not each.fault]:
            read = PapersRead(meeting_id=meeting_id, ids=[each.id for each in ready], digest=digest_of(ready))
            label = t("paper.button.confirm", count=len(ready))
            screen.gap().text(t("paper.compare"))
            screen.row(worded_button(label, "papers-confirm", await turn.keep(read), tone="primary"))
        if any(each.origin.entered_by == ctx.actor.id for each in reviews):
            screen.gap().note(t("paper.own-wait"))
        choices = {t("paper.button.reject", number=each.id): [each.id] for each in reviews}
        if len(reviews) > 1:
            choices[t("paper.button.reject-all")] = [each.id for each in reviews]
        rejections = [
            worded_button(label, "papers-reject", await turn.keep(PapersRead(meeting_id=meeting_id, ids=ids)))
            for label, ids in choices.items()
        ]
        screen.grid(rejections, across=3)
    if await confirming.rejected_papers(ctx, meeting_id):
        turners.append(turn.button("paper.button.rejected", "papers-rejected", meeting_id))
    return screen.row(*turners).row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "papers-scans")
async def show_scans(turn: Turn, meeting_id: int, paper_id: int) -> list[Screen]:
    (paper,) = await confirming.among_waiting(turn.ctx, meeting_id, [paper_id])
    screens = []
    for scan in to_review(paper).transcript.scans:
        file = await open_scan(turn.ctx, meeting_id, scan)
        screens.append(Screen().text(scan_line(turn.t, scan)).attach(file.name, file.content))
    return [*screens, await waiting(turn, meeting_id, await _page_of(turn, meeting_id, paper_id))]


async def _page_of(turn: Turn, meeting_id: int, paper_id: int) -> int:
    return [each.id for each in await confirming.waiting_papers(turn.ctx, meeting_id)].index(paper_id) // PAGE


@routes.on("tap", "papers-confirm")
async def confirm(turn: Turn, form_id: int) -> list[Screen]:
    read = await turn.form(PapersRead, form_id)
    done = await confirming.confirm(turn.ctx, read.meeting_id, read.ids, read.digest)
    screen = Screen().success(turn.t("paper.confirmed", count=len(done)))
    return [screen, await waiting(turn, read.meeting_id)]


@routes.on("tap", "papers-reject")
async def ask_reason(turn: Turn, form_id: int) -> Screen:
    read = await turn.form(PapersRead, form_id)
    await meeting_to_minute(turn.ctx, read.meeting_id)
    question = turn.t("paper.ask-rejection", numbers=list(map(str, read.ids)))
    return turn.ask(Screen().text(question), "text", "papers-reject", form_id)


@routes.on("answer", "papers-reject")
async def reject(turn: Turn, text: str, form_id: int) -> list[Screen]:
    read = await turn.form(PapersRead, form_id)
    await confirming.reject(turn.ctx, read.meeting_id, read.ids, text)
    screen = Screen().success(turn.t("paper.rejected", count=len(read.ids)))
    return [screen, await waiting(turn, read.meeting_id)]


@routes.on("tap", "papers-rejected")
async def rejected(turn: Turn, meeting_id: int, page: int = 0) -> Screen:
    every = await confirming.rejected_papers(turn.ctx, meeting_id)
    shown, turners = paged(turn, every[::-1], page, "papers-rejected", meeting_id)
    screen = Screen().heading(turn.t("paper.button.rejected"))
    screen.text(*(rejected_line(turn.t, each) for each in shown))
    return screen.row(*turners).row(back_to_meeting(turn, meeting_id))


@routes.on("event", "papers-rejected")
async def yours_were_rejected(turn: Turn, meeting_id: int, paper_id: int) -> Screen:
    every = await confirming.rejected_papers(turn.ctx, meeting_id)
    together = {(each.settled_at, each.entered_by) for each in every if each.id == paper_id}
    lines = [rejected_line(turn.t, each) for each in every if (each.settled_at, each.entered_by) in together]
    return Screen().warning(*lines).row(turn.button("paper.button.enter", "paper-menu", meeting_id))


@routes.on("event", "papers-waiting")
async def papers_came(turn: Turn, meeting_id: int) -> list[Screen]:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.CLERK)
    count = len(await confirming.waiting_papers(turn.ctx, meeting_id))
    screen = Screen().heading(t.figure(meeting.details.title)).text(t("paper.waiting", count=count))
    return [screen.row(turn.button("paper.button.waiting", "papers-waiting", meeting_id))] if count else []


@routes.on("event", "paper-recorded")
async def recorded_in_your_name(turn: Turn, meeting_id: int, first: int, last: int) -> list[Screen]:
    t, meeting = turn.t, await published_meeting(turn.ctx, meeting_id)
    sitting, screens = meeting.sitting, []
    for seat in (await own_seats(turn.ctx, meeting))[0]:
        if not (added := {seq: each for seq, each in seat.entries.items() if first <= seq <= last}):
            continue
        screen = Screen().heading(t.figure(meeting.details.title)).text(holder_line(t, seat.rights))
        for entry in added.values():
            if isinstance(entry, Strikable):
                screen.gap().text(t("paper.yours.entered"), *entry_lines(t, sitting, entry))
            elif entry.kind == "correction" and isinstance(old := seat.entries.get(entry.strikes), Strikable):
                screen.gap().warning(t("paper.yours.struck", reason=entry.reason))
                screen.note(*entry_lines(t, sitting, old))
        earlier = {seq: each for seq, each in seat.entries.items() if seq < first}
        directors = await director_proxies_at(turn.ctx.tx, meeting)
        effect = effect_of(sitting, seat.rights, earlier, added, directors)
        add_effect(screen.gap(), t, sitting, effect)
        if effect.ask_again and phase_of(meeting, turn.ctx.now) == "open":
            screen.row(turn.button("home.button.vote", "ballot", meeting.id, tone="primary"))
        screen.gap().note(
            t("paper.yours.dispute", contact=meeting.details.contact, phone=meeting.details.contact_phone)
        )
        receipts = turn.button("home.button.myvotes", "receipts", meeting_id)
        screens.append(screen.row(receipts, turn.button("home.button.proxy", "proxies", meeting_id)))
    return screens
