"""Reads a stored update as an input that the dialogues know."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from telegram import Chat, ChatMember, Message, Update, User

from bot.chat.inputs import Command, Contact, Input, Tap, Unusable, read_message
from bot.usecases.common.invitations import codes_in

TOO_FAST = "bondvote_too_fast"  # our mark on the update that stands for a flood


@dataclass(frozen=True, slots=True)
class UpdateSummary:
    """What is needed before an update's turn comes. It can be had even of one that cannot be parsed."""

    address: str | None = None  # of the sender, in a private chat
    callback_id: str | None = None
    has_file: bool = False


@dataclass(frozen=True, slots=True)
class RemoteFile:
    id: str
    name: str
    size: int


class Author(NamedTuple):
    address: str
    name: str
    language_tag: str | None


@dataclass(frozen=True, slots=True)
class ParsedUpdate:
    author: Author
    sent: Input | RemoteFile
    origin: str | None = None  # the message whose button was tapped, if its text can be replaced
    sent_at: datetime | None = None  # by Telegram's clock; a tap has no time


@dataclass(frozen=True, slots=True)
class BlockChanged:
    address: str
    blocked: bool


@dataclass(frozen=True, slots=True)
class SaidInGroup:
    chat_id: int
    address: str  # of the sender
    language_tag: str | None
    called: bool  # with a command for this bot
    codes: list[str]  # whatever in it could be an invitation


def summarise_update(update: dict[str, Any]) -> UpdateSummary:
    tap = _at(update, "callback_query")
    body = tap or _at(update, "message") or _at(update, "edited_message") or _at(update, "my_chat_member")
    private = _at(_at(tap, "message") or body, "chat", "type") == Chat.PRIVATE
    sender, callback_id = _at(body, "from", "id"), _at(tap, "id")
    return UpdateSummary(
        address=str(sender) if private and sender else None,
        callback_id=str(callback_id) if callback_id else None,
        has_file=bool(_at(body, "document") or _at(body, "photo")),
    )


def read_update(payload: str, bot_name: str) -> ParsedUpdate | BlockChanged | SaidInGroup | None:
    """None if it calls for nothing."""
    raw = json.loads(payload)
    too_fast = raw.pop(TOO_FAST, False)
    if not too_fast and (tap := _private_tap(raw)):
        return tap
    update = Update.de_json(raw)
    chat, user = update.effective_chat, update.effective_user
    if chat is None or user is None:
        return None
    if chat.type != Chat.PRIVATE:
        return _in_group(update, user, bot_name)
    if user.is_bot:
        return None
    if change := update.my_chat_member:
        return BlockChanged(str(user.id), change.new_chat_member.status == ChatMember.BANNED)
    author = Author(str(user.id), user.full_name, user.language_code)
    if too_fast:
        return ParsedUpdate(author, Unusable("telegram.too-fast"))
    if edited := update.edited_message:
        # A shared live location edits itself every few seconds.
        return None if edited.location else ParsedUpdate(author, Unusable("telegram.edited"))
    sent = update.message and _content(update.message, user)
    return ParsedUpdate(author, sent, sent_at=update.message.date) if update.message and sent else None


def _in_group(update: Update, user: User, bot_name: str) -> SaidInGroup | None:
    """An administrator who posts anonymously comes as a bot, and can give an invitation away too."""
    if (message := update.message or update.edited_message) is None:
        return None
    behind_words = (each.url for each in (*message.entities, *message.caption_entities))
    codes = codes_in(" ; ; ".join(filter(None, [message.text, message.caption, *behind_words])))
    called = bool(update.message) and not user.is_bot and _calls(message.text or "", bot_name)
    return (
        SaidInGroup(message.chat_id, str(user.id), user.language_code, called, codes)
        if called or codes
        else None
    )


def _private_tap(update: dict[str, Any]) -> ParsedUpdate | None:
    """Read by hand, as a tap brings our own message back, and parsing that costs as much as the ballot."""
    tap = _at(update, "callback_query")
    if _at(tap, "message", "chat", "type") != Chat.PRIVATE or (sender := tap["from"])["is_bot"]:
        return None
    name = f"{sender['first_name']} {last}" if (last := sender.get("last_name")) else sender["first_name"]
    author, shown = Author(str(sender["id"]), name, sender.get("language_code")), tap["message"]
    return ParsedUpdate(
        author, Tap(tap.get("data") or ""), str(shown["message_id"]) if shown.get("text") else None
    )


def _content(message: Message, user: User) -> Input | RemoteFile | None:
    if message.text:
        return read_message(message.text)
    if contact := message.contact:
        return Contact(contact.phone_number, own=contact.user_id == user.id)
    if (document := message.document) and not message.animation:
        return RemoteFile(document.file_id, document.file_name or "file", document.file_size or 0)
    if message.photo:
        largest = max(message.photo, key=lambda photo: photo.width * photo.height)
        return RemoteFile(largest.file_id, "photo.jpg", largest.file_size or 0)
    if message.pinned_message or message.message_auto_delete_timer_changed or message.write_access_allowed:
        return None  # Telegram's own notes, which nobody sent to us
    return Unusable()


def _calls(text: str, bot_name: str) -> bool:
    if not isinstance(read_message(text), Command):
        return False
    return text.split()[0].partition("@")[2].lower() in {"", bot_name.lower()}


def _at(value: Any, *path: str) -> Any:
    for name in path:
        value = value.get(name) if isinstance(value, dict) else None
    return value
