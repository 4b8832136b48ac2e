"""A broadcast's state and figures in words, the same in chat, on the command line and in its workbook."""

from bot.i18n import Translator
from bot.store.tables.broadcasts.attachments import StoredFile
from bot.store.tables.broadcasts.mailings import INVITATION, Mailing, Target
from bot.usecases.broadcasts.holder_contacts import SENT_STATES
from bot.usecases.broadcasts.reports import Report
from bot.usecases.broadcasts.sending import BroadcastDraft
from bot.wording.blocks import shorten

_KINDS = (
    "notice",
    "voting-open",
    "voting-closing",
    "amended",
    "hours-changed",
    "procedure-ended",
    "result",
    "effect-changed",
)


def subject_of(t: Translator, mailing: Mailing) -> str:
    if text := mailing.text:
        return shorten(t.figure(text), 30)
    if mailing.kind == INVITATION:
        return t(f"reach.kind.{mailing.ways[0]}")
    return t(f"broadcast.kind.{mailing.kind}" if mailing.kind in _KINDS else "broadcast.kind.other")


def audience_line(t: Translator, target: Target) -> str:
    return t(f"broadcast.audience.{target}")


def file_line(t: Translator, file: StoredFile) -> str:
    return t("broadcast.file", file=file.name, size=-(-file.size // 1024))


def plan_lines(t: Translator, draft: BroadcastDraft, people: int) -> list[str]:
    public = draft.files and draft.target == "all" and t.vocabulary.kind != "board"
    return [
        audience_line(t, draft.target),
        t(f"broadcast.preview.{draft.target}", people=people),
        t("broadcast.preview.at", time=draft.at) if draft.at else t("broadcast.preview.now"),
        *([] if draft.text.zh and draft.text.en else [t("broadcast.preview.one-language")]),
        *([t("public.files-will-show")] if public else []),
    ]


def report_title(t: Translator, mailing: Mailing) -> str:
    return t("broadcast.report.title", id=mailing.id, subject=subject_of(t, mailing))


def fact_lines(t: Translator, report: Report) -> list[str]:
    mailing = report.mailing
    return [
        t(f"broadcast.course.{mailing.state}", time=(mailing.sent_at or mailing.due_at).replace(second=0)),
        t("reach.audience-one" if mailing.only_named else "reach.audience")
        if mailing.kind == INVITATION
        else audience_line(t, mailing.target),
        *([t("broadcast.report.author", name=mailing.author_name)] if mailing.author_name else []),
        *(file_line(t, each) for each in report.files),
    ]


def progress_line(t: Translator, report: Report) -> str:
    done, whole = report.progress
    if report.messages and not whole:
        return t("reach.queueing")
    return t("broadcast.report.progress", done=done, people=whole, left=report.minutes_left)


def figure_lines(t: Translator, report: Report) -> list[str]:
    if report.mailing.sent_at is None:
        return []
    messages = [
        t("reach.way-figure", way=t(f"reach.column.{way}"), state=t(f"reach.state.{state}"), messages=n)
        for way, states in report.messages.items()
        for state in SENT_STATES
        if (n := states[state]) or state == "sent"
    ]
    if report.mailing.kind == INVITATION:
        return messages
    shown = {fate: n for fate, n in report.fates.items() if n or fate in ("sent", "blocked", "failed")}
    return [
        *(
            t("broadcast.report.figure", fate=t(f"broadcast.fate.{fate}"), people=n)
            for fate, n in shown.items()
        ),
        *messages,
        t("reach.unlinked" if messages else "broadcast.report.unlinked", holders=report.mailing.unlinked),
    ]
