"""The sign-in book (18): those checked in so far, with empty lines for those still to come."""

from collections.abc import Iterator

from bot.documents.layout.blocks import Block, Cell, Document, Paragraph, Signatures, Table
from bot.documents.sections.frame import framed
from bot.documents.sections.members import members_book
from bot.documents.sections.phrases import centred, column, face_value, figures, known, labelled
from bot.documents.sections.proceedings import minuted, spoken
from bot.i18n import Translator
from bot.usecases.common.entries import CheckInEntry, unstruck
from bot.usecases.records.exporting import MeetingRecords
from bot.wording.common import adjournment_lines
from rules.franchise import Franchise

_SPARE_LINES = 8


def check_in_book(t: Translator, records: MeetingRecords) -> Document:
    meeting, details = records.meeting, records.meeting.details
    blocks: list[Block] = [
        Paragraph(labelled(t, "starts", t.figure(details.starts)), "line"),
        Paragraph(labelled(t, "place", known(t, details.place)), "line"),
        *(Paragraph(each, "line") for each in adjournment_lines(t, meeting.sitting)),
        *(members_book if meeting.rulebook.votes_per == "head" else _holders_book)(t, records),
    ]
    return framed(t, meeting, "sign-in", blocks, landscape=True)


def _holders_book(t: Translator, records: MeetingRecords) -> Iterator[Block]:
    meeting, in_yuan = records.meeting, records.meeting.rulebook.body == "bond"
    # As at the door: a sale that the closing-day register shows does not alter what was signed for.
    franchise = Franchise(meeting.sitting, records.holders)
    rows: list[list[Cell]] = []
    present: dict[str, int] = {}
    for entry in unstruck(records.proceedings).values():
        if isinstance(entry, CheckInEntry):
            holder = records.holders.find(entry.account)
            votes = franchise.rights(holder).votes if holder else 0
            present[holder.key if holder else entry.account] = votes
            own_number = holder.entries[0].id_number if holder and holder.name == entry.attendee else ""
            represented = known(t, holder and holder.name)
            in_person = not entry.as_proxy and represented == entry.attendee
            rows.append(
                [
                    str(len(rows) + 1),
                    entry.attendee,
                    known(t, entry.id_number or (own_number if in_person else "")),
                    known(t, entry.address) if in_yuan else entry.address,
                    t("doc.in-person") if in_person else represented,
                    entry.account,
                    face_value(votes) if in_yuan else votes,
                    "",
                ]
            )
    closed = list(minuted(records.proceedings, "check-in-closed").values())
    columns = [centred(t, "number", 5), column(t, "attendee", 15), column(t, "id-number", 20)]
    columns += [column(t, "address", 22), column(t, "represented", 18), column(t, "account", 12)]
    columns += [figures(t, "voting-face-value" if in_yuan else "votes", 14), column(t, "signature", 14)]
    if meeting.status == "published" and not closed:
        rows += [[""] * len(columns)] * _SPARE_LINES
    total = sum(present.values())
    yield Table(columns, rows, roomy=True)
    yield Paragraph(t("doc.sign-in.total", holders=len(present), bonds=total, yuan=face_value(total)), "note")
    yield from (spoken(t, each) for each in closed)
    yield Signatures([t("doc.sign.convener"), t.figure("lawyer", "office")])
