"""The archive's signed checkpoint, its key and its time stamp."""

from collections.abc import Sequence
from dataclasses import dataclass

from bot.documents.archive.opening import Files
from bot.proofs import tree
from bot.proofs.notes import VerifierKey
from bot.proofs.statements import Checkpoint, open_checkpoint, open_proof
from bot.proofs.time_stamps import TimeStamp, open_stamp
from bot.readers.proof_file import read_proof
from bot.readers.source import Source
from bot.store.tables.proofs import StoredCheckpoint
from rules.findings import Refused, finding, refusal

CHECKPOINT, KEY, STAMP = "checkpoint.txt", "key.txt", "checkpoint.tsr"


@dataclass(frozen=True)
class CheckedSignature:
    key: VerifierKey
    key_given: bool  # and not merely read from the archive
    stamp: TimeStamp | None


def checkpoint_files(signed: StoredCheckpoint, key: str) -> dict[str, bytes]:
    files = {CHECKPOINT: signed.note.encode(), KEY: f"{key}\n".encode()}
    return files | {STAMP: signed.stamp} if signed.stamp else files


def checked_signature(
    files: Files, hashes: Sequence[str], key: VerifierKey | None, *, required: bool
) -> CheckedSignature | None:
    """Format 1 was not signed, and passes unless a key is given."""
    if CHECKPOINT not in files:
        if key or required or KEY in files or STAMP in files:
            raise refusal("proof.fault.unsigned")
        return None
    try:
        filed = VerifierKey.parse(files.read(KEY).decode(errors="replace"))
    except Refused:
        raise refusal("archive.fault.unreadable", name=KEY) from None
    if key not in (None, filed):
        raise refusal("proof.fault.other-key")
    signed = open_checkpoint(files.read(CHECKPOINT).decode(errors="replace"), filed)
    if signed != _checkpoint_of(hashes):
        raise refusal("proof.fault.checkpoint")
    stamp = open_stamp(files.read(STAMP), files.read(CHECKPOINT)) if STAMP in files else None
    return CheckedSignature(filed, key is not None, stamp)


def entry_proved(source: Source, key: VerifierKey, hashes: Sequence[str]) -> int:
    """The number of the entry that a holder's file names, if the ledger has that very entry."""
    try:
        proved = open_proof(read_proof(source), key)
    except Refused as refused:
        raise Refused(finding("proof.fault.holders-file", file=source.name), *refused.findings) from None
    if list(hashes[proved.entry - 1 : proved.entry]) != [proved.hash]:
        raise refusal("proof.fault.dropped", entry=proved.entry)
    if proved.checkpoint and proved.checkpoint != _checkpoint_of(hashes):
        raise refusal("proof.fault.two-ledgers")
    return proved.entry


def _checkpoint_of(hashes: Sequence[str]) -> Checkpoint:
    return Checkpoint(len(hashes), tree.root(tree.leaf_hashes(map(bytes.fromhex, hashes))))
