"""Who has signed the minutes, who dissents and who is deemed to agree (44)."""

from collections.abc import Iterator

from bot.documents.layout.blocks import Block, Column, Paragraph, Table
from bot.documents.sections.phrases import column
from bot.i18n import Translator
from bot.usecases.common.entries import count_inputs_of
from bot.usecases.records.exporting import MeetingRecords
from bot.usecases.results.sign_off import Signer, signers_in


def signers_of(records: MeetingRecords) -> list[Signer]:
    return signers_in(
        records.audit_trail.count.holders,
        records.signatures,
        set(count_inputs_of(records.entries).checked_in),
    )


def signer_state(t: Translator, signer: Signer) -> str:
    signed = signer.signed
    if signed is None:
        return t("signoff.state.silent")
    how = t(
        "signoff.how.paper" if signed.on_paper else "signoff.how.online", name=signed.by_name, time=signed.at
    )
    return (
        t("signoff.state.dissent", how=how, text=signed.dissent)
        if signed.dissent
        else t("signoff.state.signed", how=how)
    )


def signer_lines(t: Translator, signers: list[Signer]) -> list[str]:
    return [t("doc.labelled", label=each.member.name, value=signer_state(t, each)) for each in signers]


def sign_off_table(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    """Nobody is deemed to agree before they can have been asked."""
    asked = records.meeting.status == "announced"
    rows = [[each.member.name, signer_state(t, each) if asked else "", ""] for each in signers_of(records)]
    columns = [
        Column(t("companydoc.label.director"), 16),
        Column(t("signoff.column"), 52),
        column(t, "signature", 22),
    ]
    yield Table(columns, rows, roomy=True)
    yield Paragraph(t.cite(t("signoff.rule"), records.meeting.rulebook.articles.sign_off), "note")
    if asked:
        yield Paragraph(t("signoff.as-at", time=records.made_at, digest=records.last.hash), "note")
