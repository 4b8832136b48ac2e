"""What every entry for the minutes shares."""

from typing import Any, NamedTuple

from bot.contacts.id_numbers import without_id_numbers, without_personal_numbers
from bot.i18n import CHINESE, ENGLISH, Translator
from bot.store.engine.database import Transaction
from bot.store.tables.common import entry_details, ledger
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.context import Context
from bot.usecases.common.entries import MinuteEntry, Topic, read_entries
from bot.usecases.common.ledger import record, signature
from bot.usecases.common.long_ledgers import QUICK
from rules.findings import Finding, refusal

LONGEST_NAME = 100
LONGEST_TEXT = 1500
_MEETINGS_KEPT = 4


class _Read(NamedTuple):
    """The minutes up to one entry, whose hash vouches for them."""

    seq: int
    hash: str
    minutes: dict[int, MinuteEntry]


_read: dict[int, _Read] = {}


def words(text: str, longest: int = LONGEST_TEXT) -> str:
    """The record is for good, so a text that is too long is refused and not cut."""
    text = text.strip()
    if not text:
        raise refusal("room.text.empty")
    if len(text) > longest:
        raise refusal("room.text.too-long", length=len(text), most=longest)
    return text


def staff_reason(text: str, longest: int = LONGEST_TEXT) -> str:
    """For a correction, rejection or ruling. It goes into records that erasing personal data leaves."""
    return without_personal_numbers(words(text, longest))


def in_both_languages(ctx: Context, sentence: Finding) -> str:
    """For the product's own words in the minutes: Chinese on the first line, English on the second."""
    return "\n".join(Translator(each, ctx.vocabulary).explain(sentence) for each in (CHINESE, ENGLISH))


async def minute(ctx: Context, meeting: StoredMeeting, topic: Topic, **facts: Any) -> int:
    return await record(ctx, meeting, MinuteEntry(topic=topic, **facts, **signature(ctx)))


async def minuted(tx: Transaction, meeting_id: int, *topics: Topic) -> dict[int, MinuteEntry]:
    """With any mobile number that was typed into them, until it is erased, but with no ID number."""
    found = {seq: each for seq, each in (await _every_minute(tx, meeting_id)).items() if each.topic in topics}
    if any("*" in each.text for each in found.values()):
        details = await entry_details.of_meeting(tx, meeting_id)
        for seq in found.keys() & details.keys():
            found[seq] = found[seq].model_copy(update={"text": without_id_numbers(details[seq]["text"])})
    return found


async def _every_minute(tx: Transaction, meeting_id: int) -> dict[int, MinuteEntry]:
    """Each is parsed once, since every holder of a large meeting may answer a question."""
    read = _read.get(meeting_id)
    if read is None or read.hash != await ledger.hash_of(tx, meeting_id, read.seq):
        read = _Read(0, ledger.GENESIS, {})
    if lines := await ledger.of_kinds(tx, meeting_id, "minute", after=read.seq):
        later = {seq: each for seq, each in read_entries(lines).items() if isinstance(each, MinuteEntry)}
        read = _Read(lines[-1].seq, lines[-1].hash, read.minutes | later)
        if len(read.minutes) > QUICK:
            _read[meeting_id] = read
            if len(_read) > _MEETINGS_KEPT:
                del _read[next(iter(_read))]
    return read.minutes
