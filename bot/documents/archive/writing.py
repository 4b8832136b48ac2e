"""Packs a closed meeting with all that it takes to count it again."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from importlib.metadata import version
from typing import BinaryIO

from bot.documents.archive.checkpoint import checkpoint_files
from bot.documents.archive.manifest import FORMAT, MANIFEST, SIGNATURES, VERSION, Manifest, scan_path
from bot.documents.count_files import Export, as_toml, count_command, pack, read_export
from bot.documents.layout.csv_text import as_csv
from bot.documents.registry import every_file
from bot.documents.result_json import count_json
from bot.documents.safeguards import archive_files, links_csv
from bot.documents.sections.frame import retention_line
from bot.documents.sections.signatures import signers_of
from bot.documents.spool import Chunks
from bot.i18n import ENGLISH, LANGUAGES, Translator
from bot.store.engine.database import Transaction
from bot.store.tables import paper_ballots
from bot.store.tables.proofs import StoredCheckpoint
from bot.usecases.common.entries import scans_in
from bot.usecases.records.exporting import MeetingRecords
from bot.usecases.results.litigation import takes_authorisations
from bot.usecases.results.sign_off import open_for_signature
from bot.usecases.safeguards.link_history import link_history
from bot.usecases.safeguards.report import Report, report_on
from rules.deadlines import deadlines, meeting_end
from rules.meeting import Meeting, Sitting
from rules.retention import retention_of


@dataclass(frozen=True)
class Contents:
    export: Export  # whose spool also has the scans and the history of links
    checkpoint: StoredCheckpoint
    report: Report


async def read_contents(tx: Transaction, checkpoint: StoredCheckpoint, now: datetime) -> Contents:
    """It checks nobody's rights, and reads everything, so give it a snapshot."""
    export = await read_export(tx, checkpoint.meeting_id, now)
    records, meeting = export.records, export.records.meeting
    for path, digest in {scan_path(each): each.digest for each in scans_in(records.entries)}.items():
        # One that the database has lost is for `verify` to report.
        if found := await paper_ballots.scan_contents(tx, meeting.id, [digest]):
            export.spool.add(path, found.values())
    export.spool.add("links.csv", links_csv(await link_history(tx, meeting.body_id)))
    trail = records.audit_trail if meeting.register_id else None
    return Contents(export, checkpoint, await report_on(tx, meeting, now, trail))


def write_archive(contents: Contents, out: BinaryIO) -> None:
    digests: dict[str, str] = {}

    def hashed(name: str, content: Chunks) -> Iterator[bytes]:
        digest = sha256()
        for chunk in content:
            digest.update(chunk)
            yield chunk
        digests[name] = digest.hexdigest()

    def members() -> Iterator[tuple[str, Chunks]]:
        yield from ((name, hashed(name, content)) for name, content in _files(contents))
        yield MANIFEST, [_manifest(contents.export.records, digests).model_dump_json(indent=2).encode()]

    pack(out, members())


def _files(contents: Contents) -> Iterator[tuple[str, Chunks]]:
    records = contents.export.records
    meeting = records.meeting
    files = contents.export.files() | {"meeting.toml": [as_toml(_with_calendar(meeting.sitting))]}
    if meeting.status == "announced":
        result = count_json(records.audit_trail.count, Translator(ENGLISH).about(meeting.rulebook))
        files["result.json"] = [json.dumps(result, ensure_ascii=False, indent=2).encode()]
    files |= {name: [each] for name, each in checkpoint_files(contents.checkpoint, records.key).items()}
    files["conditions.csv"] = _conditions(records)
    if open_for_signature(meeting):
        files[SIGNATURES] = _signatures(records)
    if takes_authorisations(meeting):
        files["authorities.csv"] = _authorities(records)
    readers = [Translator(language).about(meeting.rulebook) for language in LANGUAGES]
    read_me = "\n\n\n".join(_read_me(reader, records, files) for reader in readers)
    files["README.txt"] = [f"{read_me}\n".replace("\n", "\r\n").encode("utf-8-sig", "replace")]
    yield from files.items()
    for reader in readers:
        for kind, file in every_file(reader, records).items():
            yield f"documents/{reader.language[:2]}/{kind}.{file.name.rpartition('.')[2]}", [file.content]
    yield from archive_files(readers, contents.report).items()


def _manifest(records: MeetingRecords, digests: dict[str, str]) -> Manifest:
    sitting = records.meeting.sitting
    kept = retention_of(sitting)
    return Manifest(
        format=FORMAT,
        version=VERSION,
        written_by=version("bondvote"),
        written_at=records.made_at,
        status="announced" if records.meeting.status == "announced" else "cancelled",
        entries=records.last.seq,
        digest=records.last.hash,
        keep="until" if kept.until else "unknown" if kept.period else "for-ever",
        keep_until=kept.until,
        unconfirmed_years=[year for year in _years(sitting) if not sitting.calendar.is_confirmed(year)],
        files=digests,
    )


def _years(sitting: Sitting) -> range:
    details = sitting.meeting
    days = [details.notice_date, details.record_date or details.notice_date, meeting_end(sitting).date()]
    days += [each.day for each in deadlines(sitting).values()]
    days += [day for each in details.proposals for day in (each.submitted, each.announced) if day]
    return range(min(days).year, max(days).year + 1)


def _with_calendar(sitting: Sitting) -> Meeting:
    """So that no later calendar library has a say in which proposals came in time."""
    closures = set(sitting.meeting.closures).union(*map(sitting.calendar.closures_in, _years(sitting)))
    return sitting.meeting.model_copy(
        update={"rulebook": "rulebook.toml", "closures": tuple(sorted(closures))}
    )


def _conditions(records: MeetingRecords) -> Chunks:
    rows = (
        (
            each.proposal,
            each.condition,
            "given" if each.given else "refused",
            each.day.isoformat(),
            each.reference,
            each.recorded_by,
            each.recorded_at.isoformat(),
        )
        for each in records.decisions
    )
    return as_csv(("proposal", "condition", "answer", "day", "reference", "recorded_by", "recorded_at"), rows)


def _authorities(records: MeetingRecords) -> Chunks:
    rows = (
        (
            *(each.proposal, each.account, each.name, each.holding, each.day.isoformat(), each.letter or ""),
            *(each.recorded_by, each.recorded_at.isoformat(), each.struck_for or "", each.struck_by or ""),
            each.struck_at.isoformat() if each.struck_at else "",
        )
        for each in records.authorities
    )
    given = ("proposal", "account", "name", "holding", "day", "reference", "recorded_by", "recorded_at")
    return as_csv((*given, "struck_for", "struck_by", "struck_at"), rows)


def _signatures(records: MeetingRecords) -> Chunks:
    rows = []
    for each in signers_of(records):
        row = ["deemed-agreed", "", "", "", "", ""]
        if signed := each.signed:
            state, way = "dissent" if signed.dissent else "signed", "paper" if signed.on_paper else "online"
            row = [state, signed.dissent, signed.at.isoformat(), way, signed.by_name, signed.digest]
        rows.append([each.member.account, each.member.name, *row])
    return as_csv(("account", "name", "state", "dissent", "time", "way", "recorded_by", "digest"), rows)


def _read_me(t: Translator, records: MeetingRecords, names: Collection[str]) -> str:
    meeting = records.meeting
    return "\n\n".join(
        [
            t("archive.read-me.title", title=meeting.details.title, code=meeting.details.security_code),
            retention_line(t, meeting.sitting),
            t("archive.confidential"),
            t("archive.read-me.files"),
            t("safeguard.read-me"),
            *([t("signoff.read-me")] if open_for_signature(meeting) else []),
            *([t("litigation.read-me")] if takes_authorisations(meeting) else []),
            *([t("paper.scan.read-me")] if any(each.startswith("scans/") for each in names) else []),
            t("archive.read-me.verify", digest=records.last.hash),
            t("proof.read-me"),
            t("archive.read-me.recount", command=count_command(meeting))
            if meeting.status == "announced"
            else t("meeting.cancelled"),
            t("archive.limits"),
        ]
    )
