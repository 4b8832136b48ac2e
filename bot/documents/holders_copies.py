"""Documents as a holder gets them: without others' accounts, receipt codes, ID numbers or addresses."""

import re
from dataclasses import replace

from bot.contacts.id_numbers import without_personal_numbers
from bot.documents.count_files import zipped
from bot.documents.layout.blocks import Document
from bot.documents.mandates import mandates
from bot.documents.registry import File, Mask, every_file, file_name, file_of
from bot.i18n import Translator
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.entries import Entry as LedgerEntry
from bot.usecases.proxies.signed_mandates import SignedMandate
from bot.usecases.records.exporting import MeetingRecords
from rules.findings import refusal
from rules.register import Entry, Holder, Register, match_key

_RESIDENT_ID = re.compile(
    r"(?<![0-9])[0-9]{17}[0-9Xx](?![0-9])"
)  # as someone may have typed it into a remark
_WITHHELD = "***"
_WORD = re.compile(r"[0-9A-Za-z]+")
_RECEIPT_CODE = re.compile(r"(?<![0-9A-Za-z])[0-9A-Za-z]{5}-[0-9A-Za-z]{5}(?![0-9A-Za-z])")
_SHORTEST_ACCOUNT = 6  # a shorter one is a seat's number, and could be any figure in the text


def inspection_copy(t: Translator, records: MeetingRecords, mask: Mask) -> File:
    """The ledger itself stays behind: it holds what check-in took, and masking it would break its chain."""
    files = every_file(t, _masked(records, mask), mask=_hiding_others(records, mask))
    return File(file_name(t, records.meeting, "inspection", "zip"), zipped(dict(files.values())))


def minutes_copy(t: Translator, records: MeetingRecords, mask: Mask) -> File:
    return file_of(t, _masked(records, mask), "minutes", _hiding_others(records, mask))


def own_mandates(t: Translator, meeting: StoredMeeting, given: list[SignedMandate], mask: Mask) -> Document:
    """A proxy's ID number that the holder gave stays whole, as 23 wants it."""
    if not given:
        raise refusal("doc.no-own-mandate")
    shown = [
        replace(
            each,
            holder=each.holder and Holder(tuple(_masked_entry(one, mask) for one in each.holder.entries)),
            agent_id_number=mask(each.agent_id_number) if each.to_trustee else each.agent_id_number,
        )
        for each in given
    ]
    return mandates(t, meeting, shown)


def _hiding_others(records: MeetingRecords, mask: Mask) -> Mask:
    """It works on the finished text, so it covers every document, and what people typed into remarks."""
    asker, entries = records.reader, records.entries.values()
    reader = asker and (
        records.holders.find(asker.account) or records.holders.holders.get(asker.key) or asker
    )
    own = set(map(match_key, [*reader.accounts, reader.number] if reader else ()))
    accounts = list(records.all_accounts)
    accounts += [getattr(each, "account", None) or "" for each in entries]
    accounts += [*records.meeting.details.named_accounts(), *(each.account for each in records.authorities)]
    words = (word for each in accounts for word in _WORD.findall(each))
    others = {match_key(each) for each in words if len(each) >= _SHORTEST_ACCOUNT}
    others -= own
    codes = {each.code for each in entries if each.kind == "ballot" and match_key(each.account) not in own}

    def account(found: re.Match[str]) -> str:
        word = found[0]
        return mask(word) if len(word) >= _SHORTEST_ACCOUNT and match_key(word) in others else word

    def code(found: re.Match[str]) -> str:
        return "" if found[0].upper() in codes else found[0]

    return lambda text: "" if text in codes else _WORD.sub(account, _RECEIPT_CODE.sub(code, text))


def _masked_entry(entry: Entry, mask: Mask) -> Entry:
    return entry._replace(id_number=mask(entry.id_number), phone="")


def _masked(records: MeetingRecords, mask: Mask) -> MeetingRecords:
    # A wrong link must not yield the number that proves a right one, so the reader's own is masked too.
    def hidden(value: object) -> object:
        if not isinstance(value, str):
            return value
        return without_personal_numbers(_RESIDENT_ID.sub(lambda found: mask(found[0]), value))

    def shown(entry: LedgerEntry) -> LedgerEntry:
        changes: dict[str, object] = {
            name: hidden(vars(entry)[name]) for name in ("text", "reason") if name in vars(entry)
        }
        if entry.kind == "check-in":
            changes = {"id_number": _WITHHELD, "address": _WITHHELD}
        return entry.model_copy(update=changes) if changes else entry

    listed = (
        _masked_entry(each, mask) for holder in records.holders.holders.values() for each in holder.entries
    )
    return replace(
        records,
        entries={seq: shown(entry) for seq, entry in records.entries.items()},
        signatures={
            key: replace(each, dissent=str(hidden(each.dissent))) for key, each in records.signatures.items()
        },
        authorities=[
            replace(
                each,
                letter=each.letter and str(hidden(each.letter)),
                struck_for=each.struck_for and str(hidden(each.struck_for)),
            )
            for each in records.authorities
        ],
        holders=Register(listed, records.holders.total),
        agents={
            seq: replace(each, agent_id_number=mask(each.agent_id_number))
            for seq, each in records.agents.items()
        },
    )
