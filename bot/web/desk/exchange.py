"""The exchange's votes: loading a file, and confirming it as one batch."""

from pydantic import TypeAdapter, ValidationError

from bot.chat.common.uploads import MOST_ANSWERS, remedy_label
from bot.documents.exchange_exceptions import exception_cells, exception_headings, exceptions_file
from bot.readers.hints import Hints, Question, Questioned, Remedy, Unsettled
from bot.readers.source import Source
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission
from bot.usecases.common.context import Context
from bot.usecases.common.entries import Scan
from bot.usecases.paper_ballots.entering import enter_sheet
from bot.usecases.paper_ballots.exchange.confirming import confirm_file, reject_file
from bot.usecases.paper_ballots.exchange.files import batch_numbered
from bot.usecases.paper_ballots.exchange.loading import Superseding
from bot.usecases.paper_ballots.exchange.reviewing import EXCEPTION_KINDS, exchange_files, review_file
from bot.usecases.paper_ballots.scans import keep_scan, open_scan
from bot.web.desk.inbox.form import entered_words
from bot.web.desk.section import ID, Answer, Done, Section, View, Visit
from bot.web.downloads import as_download
from bot.wording import exchange as wording
from rules.findings import refusal

_SHOWN = 20  # exceptions of each kind
_REMEDY = TypeAdapter(Remedy)


async def _waiting(ctx: Context, meeting: StoredMeeting) -> int:
    return sum(each.paper.state == "waiting" for each in await exchange_files(ctx, meeting.id))


section = Section("exchange", Permission.READ, _waiting)


@section.page()
async def files(visit: Visit) -> Answer:
    return View(
        "exchange.html", batches=(await exchange_files(visit.ctx, visit.meeting.id))[::-1], wording=wording
    )


@section.page(ID, logged=True)
async def one_file(visit: Visit) -> Answer:
    t, sitting = visit.t, visit.meeting.sitting
    review = await review_file(visit.ctx, visit.meeting.id, visit.id)
    totals = []
    for key, proposal in sitting.agenda.items():
        alone, counted = (
            wording.figures_of(t, sitting, key, each[key]) for each in (review.alone, review.counted)
        )
        totals.append(
            (proposal, [(label, alone.get(label, 0), counted.get(label, 0)) for label in alone | counted])
        )
    exceptions = {
        kind: (len(found), [exception_cells(t, each)[1:] for each in found[:_SHOWN]])
        for kind in EXCEPTION_KINDS
        if (found := review.of_kind(kind))
    }
    return View(
        "exchange_file.html",
        review=review,
        totals=totals,
        exceptions=exceptions,
        headings=exception_headings(t)[1:],
        is_own=review.batch.paper.entered_by == visit.ctx.actor.id,
        wording=wording,
    )


@section.page(f"{ID}/original", logged=True)
async def original(visit: Visit) -> Answer:
    batch = await batch_numbered(visit.ctx.tx, visit.meeting.id, visit.id)
    file = await open_scan(visit.ctx, visit.meeting.id, batch.file.scan)
    return as_download(file.name, file.content)


@section.page(f"{ID}/exceptions", logged=True)
async def every_exception(visit: Visit) -> Answer:
    return as_download(*exceptions_file(visit.t, await review_file(visit.ctx, visit.meeting.id, visit.id)))


@section.action("load", form_on=files, permission=Permission.CLERK, takes_files=True)
async def load(visit: Visit) -> Answer:
    form, file, hints = visit.form, await _file_sent(visit), Hints()
    try:
        for each in form.texts("answer"):
            hints = hints.with_remedy(_REMEDY.validate_json(each))
    except ValidationError:
        raise refusal("web.malformed") from None
    superseding = (
        Superseding(form.number("supersedes"), form.text("reason")) if form.text("supersedes") else None
    )
    try:
        entered = await enter_sheet(
            visit.ctx, visit.meeting.id, "ballots", file, "exchange", hints, superseding
        )
    except Questioned as asked:
        if asked.other_faults:
            raise
        return await _ask(visit, file, asked.questions[0])
    except Unsettled as doubt:
        if not doubt.options:
            raise
        return await _ask(visit, file, doubt.question)
    said = entered_words(visit, entered)
    return Done(f"exchange/{entered.exchange.batch.paper.id}" if entered.exchange else "exchange", said)


@section.action(f"{ID}/confirm", form_on=one_file, permission=Permission.CLERK)
async def confirm(visit: Visit) -> Answer:
    done = await confirm_file(visit.ctx, visit.meeting.id, visit.id, visit.form.text("seen"))
    return Done("exchange", visit.t("exchange.confirmed", number=visit.id, ballots=done.added))


@section.action(f"{ID}/reject", form_on=one_file, permission=Permission.CLERK)
async def reject(visit: Visit) -> Answer:
    await reject_file(visit.ctx, visit.meeting.id, visit.id, visit.form.text("reason"))
    return Done("exchange", visit.t("paper.rejected", count=1))


async def _file_sent(visit: Visit) -> Source:
    """Or the one that was kept while a question about it was asked."""
    form = visit.form
    if file := form.file("file"):
        return file
    if not form.text("kept"):
        raise refusal("desk.exchange.no-file")
    return await open_scan(
        visit.ctx, visit.meeting.id, Scan(name=form.text("name"), digest=form.text("kept"), size=0)
    )


async def _ask(visit: Visit, file: Source, question: Question) -> View:
    offers = {
        _REMEDY.dump_json(each).decode(): remedy_label(visit.t, each)
        for each in question.remedies[:MOST_ANSWERS]
    }
    kept = await keep_scan(visit.ctx, visit.meeting.id, file)
    return View("exchange_question.html", doubt=visit.t.explain(question.doubt), offers=offers, kept=kept)
