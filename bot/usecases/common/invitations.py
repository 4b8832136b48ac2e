"""Single-use, expiring codes. What one grants depends on its kind, and is for that kind's use case."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from hashlib import sha256

from bot.store.tables.people import invitations
from bot.store.tables.people.invitations import StoredInvitation
from bot.usecases.common import guesses
from bot.usecases.common.codes import ALPHABET, new_code, plain_code
from bot.usecases.common.context import Context
from rules.findings import finding, refusal

DEMAND_CODE = "demand"  # the one kind that is meant to be shared

_GROUPS, _SIZE = 3, 4
_CODE = re.compile(f"[{ALPHABET}]{{{_GROUPS * _SIZE}}}")
# A lookahead, so that four letters just before a code do not swallow its start.
_IN_TEXT = re.compile(r"(?<![^\W_])(?=([^\W_]{4}[\W_]{0,3}[^\W_]{4}[\W_]{0,3}[^\W_]{4})(?![^\W_]))", re.ASCII)
_GROUP = "[A-Za-z0-9]{4}"
# With hyphens, as they are printed; or run together, unless that is a number or a word in small letters.
_LISTED = re.compile(
    rf"(?<![A-Za-z0-9-])(?:{_GROUP}-{_GROUP}-{_GROUP}"
    rf"|(?!\d{{12}}|[A-Z]?[a-z]{{11}})(?:{_GROUP}){{3}})(?![A-Za-z0-9-])"
)
_SPACED = re.compile(rf"^ *({_GROUP}) ({_GROUP}) ({_GROUP}) *\r?$", re.MULTILINE)
_LINK = re.compile(r"https?://[^\s#=]{0,200}+[#=]")
_LINK_PREFIX = re.compile(r"^.*\w/\S{0,200}?(?<=[/=#])(?=[\w-]++\W*+$)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Invitation:
    """The only time that the code is known."""

    code: str = field(repr=False)
    links: list[str] = field(repr=False)  # one for each channel that has run; there may be none
    expires_at: datetime


def read_code(text: str) -> str | None:
    """The twelve characters of a code as a person types it, or of a pasted link."""
    typed = _LINK_PREFIX.sub("", unicodedata.normalize("NFKC", text[-200:]).strip())
    code = plain_code(typed)
    return code if _CODE.fullmatch(code) else None


def codes_in(text: str) -> list[str]:
    """All that could be codes, anywhere in a message."""
    found = _IN_TEXT.findall(unicodedata.normalize("NFKC", text))
    return list(dict.fromkeys(filter(_CODE.fullmatch, map(plain_code, found))))


def listed_codes(text: str) -> list[str]:
    """The codes of a pasted list, among whatever names, accounts and links came with them."""
    text = _SPACED.sub(r"\1-\2-\3", _LINK.sub(" ", unicodedata.normalize("NFKC", text)))
    return list(dict.fromkeys(filter(None, map(read_code, _LISTED.findall(text)))))


def new_invitation(link_prefixes: Iterable[str], expires_at: datetime) -> Invitation:
    """It opens nothing until its `row_for` is stored."""
    code = new_code(_GROUPS, _SIZE)
    return Invitation(code, [prefix + code for prefix in link_prefixes], expires_at)


def row_for(
    ctx: Context, invitation: Invitation, kind: str, body_id: int | None, subject: dict[str, object]
) -> dict[str, object]:
    return {
        "code_hash": code_hash(invitation.code),
        "kind": kind,
        "body_id": body_id,
        "subject": subject,
        "issued_by": ctx.actor.id,
        "issued_at": ctx.now,
        "expires_at": invitation.expires_at,
    }


async def issue(
    ctx: Context,
    kind: str,
    lifetime_or_expiry: timedelta | datetime,
    body_id: int | None = None,
    **subject: object,
) -> Invitation:
    """The caller has decided that the actor may invite. `subject` is kept as JSON."""
    if isinstance(lifetime_or_expiry, timedelta):
        lifetime_or_expiry = (ctx.now + lifetime_or_expiry).replace(microsecond=0)
    invitation = new_invitation((await invitations.link_prefixes(ctx.tx)).values(), lifetime_or_expiry)
    await invitations.add(ctx.tx, [row_for(ctx, invitation, kind, body_id, subject)])
    return invitation


async def look(ctx: Context, typed: str, kinds: Collection[str]) -> StoredInvitation:
    """A live invitation of one of these kinds, left unused. An unknown code counts as a guess."""
    code = read_code(typed)
    if code is None:
        raise refusal("invite.malformed")
    found = await invitations.find(ctx.tx, code_hash(code))
    if found is None:  # sixty bits are not guessed, so a right code needs no allowance
        await guesses.require_allowance(ctx, "code")
        await guesses.refuse_wrong(ctx, "code", finding("invite.unknown"))
    if found.used_at:
        raise refusal("invite.used-by-you" if found.used_by == ctx.actor.id else "invite.used")
    require_live(found, ctx.now)
    if found.kind not in kinds:
        raise refusal("invite.not-here")
    return found


def require_live(invitation: StoredInvitation, now: datetime) -> None:
    if invitation.withdrawn_at:
        raise refusal("invite.withdrawn")
    if now > invitation.expires_at:
        raise refusal("invite.expired", expired=invitation.expires_at)


async def redeem(
    ctx: Context, typed: str, kinds: Collection[str], shared: Collection[str] = ()
) -> StoredInvitation:
    """Uses it up. The caller grants it in the same transaction, so a refusal leaves it unused."""
    found = await look(ctx, typed, kinds)
    if found.kind not in shared and not await invitations.use(ctx.tx, found.id, ctx.actor.id, ctx.now):
        raise refusal("invite.used")
    return found


def code_hash(code: str) -> str:
    return sha256(code.replace("-", "").encode()).hexdigest()
