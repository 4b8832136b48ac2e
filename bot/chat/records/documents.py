"""Staff fetch a meeting's documents and archive. A holder fetches blank forms and their own mandates."""

import asyncio
from dataclasses import replace
from functools import partial
from typing import Literal

from bot.chat.common.long_work import make, sendable, sendable_bytes
from bot.chat.common.picker import pick_meeting
from bot.chat.meeting_menu import back_to_meeting
from bot.chat.routes import Offer, Reply, Routes, action
from bot.chat.screen import Button, Screen
from bot.chat.turn import Turn
from bot.documents.archive.report import verified_lines
from bot.documents.archive.verifying import verify
from bot.documents.archive.writing import read_contents, write_archive
from bot.documents.holders_copies import own_mandates
from bot.documents.notice import forms
from bot.documents.registry import NOTICES, Kind, file_name, file_of, kinds_of, word_file
from bot.documents.sections.frame import retention_line
from bot.i18n import CHINESE, ENGLISH, Translator
from bot.readers.source import Source
from bot.store.engine.database import Transaction
from bot.usecases.common.access import Permission, own_meetings, published_meeting, staffed_meeting
from bot.usecases.proxies.signed_mandates import own_signed_mandates
from bot.usecases.records.exporting import (
    announced_with_quorum,
    final_digest,
    gather_meeting_records,
    meeting_to_archive,
    meeting_to_document,
    records_in,
)
from bot.usecases.results.sign_off import open_for_signature
from bot.wording.common import mask_id
from rules.findings import Refused, finding

routes = Routes()

Language = Literal["zh_Hans", "en"]

_MOST_MEGABYTES = 200  # unpacked
_SMALL_ARCHIVE = 2**20

routes.offer(
    Offer("papers", "doc.button.documents", "doc-list"),
    Offer("papers", "archive.button.write", "archive-write", phases=("announced", "cancelled")),
    Offer("papers", "archive.button.verify", "archive-verify", phases=("announced", "cancelled")),
)


@routes.on("tap", "doc-list")
async def own_language(turn: Turn, meeting_id: int) -> Screen:
    return await _list_documents(turn, meeting_id, turn.t.language)


@routes.on("tap", "doc-list-in")
async def other_language(turn: Turn, meeting_id: int, language: Language) -> Screen:
    return (await _list_documents(turn, meeting_id, language)).in_place()


async def _list_documents(turn: Turn, meeting_id: int, language: str) -> Screen:
    t, meeting = turn.t, await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    other = ENGLISH if language == CHINESE else CHINESE
    kinds = kinds_of(meeting, turn.ctx.now)
    if "no-quorum" in kinds and await announced_with_quorum(turn.ctx, meeting):
        kinds.remove("no-quorum")
    screen = Screen().heading(t.figure(meeting.details.title)).text(t(f"doc.choose.{language[:2]}"))
    screen.grid(
        (
            Button(label=t(f"doc.kind.{kind}"), action=action("doc-get", meeting.id, kind, language))
            for kind in kinds
        ),
        across=2,
    )
    return screen.row(
        turn.button(f"doc.button.in-{other[:2]}", "doc-list-in", meeting.id, other),
        back_to_meeting(turn, meeting.id),
    )


@routes.on("tap", "doc-get")
async def document(turn: Turn, meeting_id: int, kind: Kind, language: Language) -> Screen:
    t, ctx, write = turn.t, turn.ctx, partial(file_of, replace(turn.t, language=language), kind=kind)
    meeting = await meeting_to_document(ctx, meeting_id, notice_only=kind in NOTICES)
    if kind in NOTICES or meeting.status == "draft":
        records = await gather_meeting_records(ctx, meeting_id, notice_only=True)
        await ctx.tx.commit()  # writing it must not hold up ballots
        file = await asyncio.to_thread(write, records)
    else:
        command = f"bondvote meeting documents {meeting_id} --out files --only {kind} --lang {language[:2]}"
        read = partial(records_in, meeting_id=meeting_id, now=ctx.now)
        instead = finding("doc.long.use-command", command=command)
        file = await make(turn, meeting, read, partial(sendable, write), instead)
    screen = Screen().text(t(f"doc.kind.{kind}")).attach(*file)
    if kind != "workbook":
        screen.note(t("doc.fill-blanks"))
    if kind == "legal-opinion":
        screen.note(t("doc.opinion.about"))
    if kind not in (*NOTICES, "sign-in") and meeting.status == "published":
        screen.warning(t("tally.secret"))
    return screen.row(
        turn.button("doc.button.documents", "doc-list", meeting_id), back_to_meeting(turn, meeting_id)
    )


@routes.on("tap", "archive-write")
async def send_archive(turn: Turn, meeting_id: int) -> Screen:
    t, (meeting, checkpoint) = turn.t, await meeting_to_archive(turn.ctx, meeting_id)
    content = await make(
        turn,
        meeting,
        partial(read_contents, checkpoint=checkpoint, now=turn.ctx.now),
        partial(sendable_bytes, write_archive),
        finding("doc.long.use-command", command=f"bondvote archive {meeting_id} --out archive.zip"),
    )
    screen = Screen().text(t("archive.sent"), retention_line(t, meeting.sitting))
    screen.warning(t("archive.confidential")).attach(file_name(t, meeting, "archive", "zip"), content)
    return screen.row(back_to_meeting(turn, meeting_id))


@routes.on("tap", "archive-verify")
async def ask_for_archive(turn: Turn, meeting_id: int) -> Screen:
    await staffed_meeting(turn.ctx, meeting_id, Permission.READ)
    return turn.ask(Screen().text(turn.t("archive.ask")), "file", "archive-verify", meeting_id)


@routes.on("upload", "archive-verify")
async def verify_archive(turn: Turn, file: Source, meeting_id: int) -> Screen:
    t, digest = turn.t, await final_digest(turn.ctx, meeting_id)
    lines = await make(
        turn,
        await staffed_meeting(turn.ctx, meeting_id, Permission.READ),
        _nothing,
        partial(_verified, t, file, digest),
        finding("doc.long.use-command", command=f"bondvote verify archive.zip --digest {digest}"),
        large=len(file.content) > _SMALL_ARCHIVE,
    )
    screen = Screen().success(t("archive.passed")).text(*lines)
    return screen.note(t("archive.limits")).row(back_to_meeting(turn, meeting_id))


async def _nothing(_tx: Transaction) -> None:
    """Verifying reads no database."""


def _verified(t: Translator, file: Source, digest: str, _read: None) -> list[str]:
    found = verify(file, digest, None, _MOST_MEGABYTES)
    if found.faults:
        raise Refused(finding("archive.failed"), *found.faults)
    return verified_lines(t, found)


routes.offer(Offer("holder", "doc.button.mine", "doc-mine"))


@routes.on("tap", "doc-mine")
async def choose_meeting(turn: Turn) -> Reply:
    return await pick_meeting(turn, await own_meetings(turn.ctx), "doc-mine-at", overview)


@routes.on("tap", "doc-mine-at")
async def overview(turn: Turn, meeting_id: int) -> Screen:
    t, (meeting, given) = turn.t, await own_signed_mandates(turn.ctx, meeting_id)
    screen = Screen().heading(t.figure(meeting.details.title))
    screen.text(
        t(
            "doc.mine.choose"
            if given or meeting.status == "published" or open_for_signature(meeting)
            else "doc.no-own-mandate"
        )
    )
    if meeting.status == "published":
        screen.row(turn.button("doc.kind.forms", "doc-forms", meeting.id))
    if open_for_signature(meeting):
        screen.row(turn.button("signoff.button.open", "signoff", meeting.id, tone="primary"))
    if given:
        screen.row(turn.button("doc.kind.own-mandate", "doc-own-mandate", meeting.id))
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("tap", "doc-forms")
async def blank_forms(turn: Turn, meeting_id: int) -> Screen:
    t, meeting = turn.t, await published_meeting(turn.ctx, meeting_id)
    await turn.ctx.tx.commit()
    file = await asyncio.to_thread(word_file, t, meeting, "forms", forms(t, meeting), turn.ctx.now)
    screen, details = Screen().text(t("doc.mine.forms")).attach(*file), meeting.details
    if details.contact:
        screen.text(t("notice.contact", name=details.contact, phone=details.contact_phone or ""))
    return screen.row(turn.button("home.button.home", "home"))


@routes.on("tap", "doc-own-mandate")
async def own_mandate(turn: Turn, meeting_id: int) -> Screen:
    t, (meeting, given) = turn.t, await own_signed_mandates(turn.ctx, meeting_id)
    document = own_mandates(t, meeting, given, mask_id)
    await turn.ctx.tx.commit()
    file = await asyncio.to_thread(word_file, t, meeting, "own-mandate", document, turn.ctx.now)
    return Screen().text(t("doc.mine.mandate")).attach(*file).row(turn.button("home.button.home", "home"))
