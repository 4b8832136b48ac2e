"""A meeting's key and proofs, and `verify`, which needs no database."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.console import AsJson, say, show_blocks, show_findings, show_json, translator
from bot.cli.database import MeetingId, run_as_operator
from bot.cli.groups import meeting_app
from bot.cli.output import write_private
from bot.cli.progress import progress_line
from rules.findings import Finding, Refused, refusal

if TYPE_CHECKING:
    from bot.proofs.notes import VerifierKey
    from bot.readers.source import Source

app = typer.Typer()

_CHECK_FAILED = 1


@meeting_app.command(help="proof.help.key")
def key(meeting_id: MeetingId, as_json: AsJson = False) -> None:
    from bot.usecases.proofs.keeping import meeting_key

    found = run_as_operator(lambda ctx: meeting_key(ctx, meeting_id))
    if as_json:
        show_json({"key": found})
    else:
        say(found)


@meeting_app.command(help="proof.help.proof")
def proof(
    meeting_id: MeetingId,
    receipt: Annotated[str, typer.Option(metavar="CODE", help="proof.help.code")],
    out: Annotated[str, typer.Option(metavar="FILE", help="archive.help.out")],
    signed_receipt: Annotated[
        bool, typer.Option("--signed-receipt", help="proof.help.signed-receipt")
    ] = False,
) -> None:
    from bot.usecases.proofs.keeping import proof_for_code
    from bot.wording.blocks import Blocks
    from bot.wording.proofs import add_fate

    t, lines = translator(), Blocks()
    text, fate = run_as_operator(
        lambda ctx: proof_for_code(ctx, meeting_id, receipt, receipt_only=signed_receipt)
    )
    write_private(Path(out), text.encode())
    lines.text(t("proof.written", file=out))
    if fate:
        add_fate(lines, t, fate)
    show_blocks(lines)


@app.command(help="archive.help.verify")
def verify(
    file: Annotated[str, typer.Argument(metavar="FILE", help="archive.help.file")],
    key: Annotated[str | None, typer.Option("--key", metavar="KEY", help="proof.help.verify-key")] = None,
    receipt: Annotated[str | None, typer.Option(metavar="CODE", help="archive.help.receipt")] = None,
    digest: Annotated[str | None, typer.Option(metavar="D", help="archive.help.digest")] = None,
    proof: Annotated[str | None, typer.Option(metavar="FILE", help="proof.help.verify-proof")] = None,
    as_json: AsJson = False,
) -> None:
    from bot.documents.archive.opening import archive_at
    from bot.proofs.notes import VerifierKey
    from bot.readers.proof_file import looks_like_proof
    from bot.readers.source import Source

    source, trusted = archive_at(file), None if key is None else VerifierKey.parse(key)
    if (
        isinstance(source, Path)
        or source.content.startswith(b"PK")
        or not (trusted or looks_like_proof(source))
    ):
        holders = None if proof is None else Source.from_path(proof)
        faults = _verify_archive(source, trusted, receipt, digest, holders, as_json)
    elif trusted is None:
        raise refusal("proof.needs-key")
    elif (receipt, digest, proof) != (None, None, None):
        raise refusal("proof.archive-only")
    else:
        faults = _verify_proof(source, trusted, as_json)
    raise typer.Exit(_CHECK_FAILED if faults else 0)


def _verify_archive(
    source: "Source | Path",
    key: "VerifierKey | None",
    receipt: str | None,
    digest: str | None,
    proof: "Source | None",
    as_json: bool,
) -> list[Finding]:
    from bot.documents.archive import verifying
    from bot.documents.archive.report import verification_json, verified_lines

    with progress_line():
        t, found = translator(), verifying.verify(source, digest, receipt, key=key, proof=proof)
    if as_json:
        show_json(verification_json(t, found))
    elif found.faults:
        show_findings(t("archive.failed"), found.faults, "red")
    else:
        say(t("archive.passed"), "bold green")
        say("\n".join(verified_lines(t, found)))
        say(t("archive.limits"), "dim")
    return found.faults


def _verify_proof(source: "Source", key: "VerifierKey", as_json: bool) -> list[Finding]:
    from bot.documents.archive.report import faults_json
    from bot.proofs.statements import open_proof
    from bot.readers.proof_file import read_proof
    from bot.wording.proofs import proved_lines

    t, proved, faults = translator(), None, []
    try:
        proved = open_proof(read_proof(source), key)
    except Refused as refused:
        faults = list(refused.findings)
    if as_json:
        show_json(
            {
                "ok": not faults,
                "faults": faults_json(t, faults),
                "kind": proved and ("proof" if proved.checkpoint else "signed-receipt"),
                "entry": proved and proved.entry,
                "hash": proved and proved.hash,
                "entries": proved and proved.checkpoint and proved.checkpoint.size,
            }
        )
    elif proved:
        say(t("proof.passed"), "bold green")
        say("\n".join(proved_lines(t, proved)))
    else:
        show_findings(t("proof.failed"), faults, "red")
    return faults
