"""Checks an archive from end to end, and looks a receipt up in it."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from bot import progress
from bot.documents.archive import checks
from bot.documents.archive.checkpoint import CheckedSignature, checked_signature, entry_proved
from bot.documents.archive.manifest import Manifest
from bot.documents.archive.opening import MOST_MEGABYTES, Files, open_archive
from bot.proofs.notes import VerifierKey
from bot.readers.source import Source
from bot.usecases.common.codes import plain_code
from bot.usecases.common.entries import BallotEntry, ResultEntry
from bot.usecases.counting.audit_trail import AnswerOutcome, AuditTrail
from bot.usecases.counting.involved import involved_accounts, involves_everyone
from rules.count import Count
from rules.findings import Finding, Refused, finding, refusal
from rules.meeting import Sitting
from rules.register import Register


@dataclass
class Verification:
    manifest: Manifest
    faults: list[Finding] = field(default_factory=list)
    # Each of these is there only if the checks got so far.
    digest: str | None = None
    digest_matches: bool | None = None  # none if there was none to compare with
    hashes: list[str] = field(default_factory=list)  # of the entries
    signature: CheckedSignature | None = None
    proved_entry: int | None = None  # that a holder's file names
    sitting: Sitting | None = None
    count: Count | None = None
    receipt: list[AnswerOutcome] = field(default_factory=list)


def verify(
    source: Source | Path,
    digest: str | None = None,
    receipt: str | None = None,
    most_megabytes: int = MOST_MEGABYTES,
    *,
    key: VerifierKey | None = None,
    proof: Source | None = None,
) -> Verification:
    """Raises `Refused` for what is no archive at all. One that fails a check comes back with its faults."""
    if digest is not None and not re.fullmatch("[0-9A-F]{64}", plain_code(digest)):
        raise refusal("archive.bad-digest")
    if receipt is not None and not plain_code(receipt):
        raise refusal("archive.bad-receipt")
    with open_archive(source, most_megabytes) as (manifest, files):
        found = Verification(manifest, list(checks.check_hashes(manifest, files)))
        try:
            audit_trail = _check_contents(found, files, digest)
            _check_signed(found, files, key, proof)
        except Refused as refused:
            found.faults += [each for each in refused.findings if each not in found.faults]
            return found
    if receipt is not None and not found.faults:  # a ledger that fails proves nothing of a ballot
        found.receipt = _fates_of(audit_trail, receipt)
        if not found.receipt:
            found.faults.append(finding("archive.fault.receipt", code=receipt))
    return found


def _check_contents(found: Verification, files: Files, digest: str | None) -> AuditTrail:
    entries, found.hashes = checks.checked_chain(files)
    found.digest = found.hashes[-1]
    found.faults += checks.check_end(found.manifest, entries, found.digest)
    if digest is not None:
        found.digest_matches = plain_code(digest) == found.digest.upper()
        if not found.digest_matches:
            found.faults.append(finding("archive.fault.digest", found=found.digest))
    found.sitting = sitting = checks.checked_sitting(files, entries)
    last = entries[len(entries)]
    counted = isinstance(last, ResultEntry)
    involved = None if involves_everyone(sitting) else (involved_accounts(sitting, entries), ())
    register = checks.checked_register(files, entries, "record", involved, required=counted) or Register([])
    theirs = [each for holder in register.holders.values() for each in holder.entries]
    wanted = [each.account for each in theirs], [each.holder_number for each in theirs]
    needs_closing = counted and bool(sitting.rulebook.closing_register) and not sitting.meeting.terminated
    closing = checks.checked_register(files, entries, "closing", wanted, required=needs_closing)
    found.faults += checks.check_tables(files, entries, sitting.meeting, register)
    found.faults += [each for each in checks.check_scans(files, entries) if each not in found.faults]
    found.faults += checks.check_signatures(files, found.digest)
    audit_trail = AuditTrail(sitting, entries, register, closing)
    progress.report("doc.progress.counting")
    try:
        count = audit_trail.count
    except (LookupError, ValueError, OverflowError):  # terms that no release would have published
        raise refusal("archive.fault.uncountable") from None
    if isinstance(last, ResultEntry):
        found.count = count
        found.faults += checks.check_result(files, last, count)
    return audit_trail


def _check_signed(found: Verification, files: Files, key: VerifierKey | None, proof: Source | None) -> None:
    required = found.manifest.version > 1 or proof is not None
    found.signature = checked_signature(files, found.hashes, key, required=required)
    if proof and found.signature:
        found.proved_entry = entry_proved(proof, found.signature.key, found.hashes)


def _fates_of(audit_trail: AuditTrail, receipt: str) -> list[AnswerOutcome]:
    code = plain_code(receipt)
    return [
        fate
        for seq, entry in audit_trail.entries.items()
        if isinstance(entry, BallotEntry) and plain_code(entry.code) == code
        for fate in audit_trail.fates_of(seq)
    ]
