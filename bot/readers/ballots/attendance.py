"""Who on a check-in sheet came, and through whom. Clerks often list everyone, and mark those who came."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from bot.readers.ballots import check_in_marks as marks
from bot.readers.ballots.answers import names_someone
from bot.readers.ballots.check_in_marks import Sign
from bot.readers.ballots.vote_table import VoteTable
from bot.readers.formats.cells import folded, is_placeholder, plain, unguarded
from bot.readers.formats.grid import Merged, cell_at
from bot.readers.hints import Hints, remedy
from bot.readers.source import Source
from bot.readers.tables.columns import ACCOUNT, MEMBER, PROXIES, REGISTER, Column, Layout, split_heading
from bot.readers.tables.table import Record
from rules.findings import Finding, finding
from rules.meeting import Sitting

_PROXY = "((委托|授权|股东)?代理人|受委?托(人|董事)|被委托人|被授权人|授权代表|proxy|proxys|agent|agents)"
_SIGNATURE = "(签[名字章署]|盖章|signature)+[栏处]?(确认)?"
_OWN = (
    "((债券)?持有人|股东|投资者|董事|本人|出席[人者]员?|参会[人者]员?|法定代表人|签到人?|现场"
    "|holders?|attendees?)"
)

ATTENDANCE = (
    Column(
        "attended",
        "是否出席 是否参会 是否到会 是否签到 实到 实际出席 present",
        vague="出席 签到 到会 到场 到否 attendance attended checked_in",
        shaped="(出席|参会|到会|到场|签到)(情况|状态|与否|确认)|是否(已|实际)?(出席|参会|参加|到会|到场|签到)(会议)?",
        decisive=True,
    ),
    Column("arrived", "签到时间 到会时间 到场时间 check_in_time", vague="到达时间 入场时间"),
    Column("signed", "签名", shaped=f"({_OWN}(或|及|or)?)*{_SIGNATURE}|是否签[名字]"),
    Column("agent_signed", "代理人签名", shaped=f"{_PROXY}{_SIGNATURE}"),
    Column("manner", "出席方式 参会方式 出席形式 参会形式"),
    *(
        Column("agent", each.headings, shaped=each.shaped, decisive=True)
        for each in PROXIES
        if each.key == "agent"
    ),
    Column("attendee", "出席人 出席人姓名 参会人 参会人姓名 签到人", vague="姓名 name"),
    *(Column("name", each.headings, each.vague, each.shaped) for each in REGISTER if each.key == "name"),
)
_SHARED_SIGNATURE = Column("signed", "签名", shaped=f"({_OWN}(或|及|or)?其?)+{_PROXY}{_SIGNATURE}")

# What a column is for. Under `away` and `represented` a tick says so, as under 缺席 and 委托出席.
_Role = Literal["attended", "arrived", "signed", "agent_signed", "manner", "away", "represented"]
_SIGNATURES: tuple[_Role, ...] = ("signed", "agent_signed")
_FOR_ALL: tuple[_Role, ...] = ("signed", "attended", "arrived")  # everyone who came has a mark there


class CheckInRow(NamedTuple):
    record: Record
    account: str
    attendee: str  # empty where the sheet does not say, which for a proxy leaves them unnamed
    as_proxy: bool


def read_attendance(
    source: Source,
    sitting: Sitting | None = None,
    hints: Hints | None = None,
    has_mandate: Callable[[CheckInRow], bool] | None = None,
) -> list[str]:
    """With no mandates to go by, a proxy who signed in is taken at their word, and the user is told."""
    accounts: list[str] = []
    for sheet in check_in_sheets(source, sitting, hints):
        present = sheet.those_present()
        proxies = [each for each in present if each.as_proxy]
        if has_mandate:
            for each in proxies:
                if not has_mandate(each):
                    sheet.ask_about(each.record, sheet.about_row("sign-in.no-mandate", each.record))
        elif proxies:
            sheet.warn_of("sign-in.proxies-unchecked", [each.record.row for each in proxies])
        sheet.faults.refuse_if_any()
        accounts += [each.account for each in present]
    return list(dict.fromkeys(accounts))


def check_in_sheets(
    source: Source, sitting: Sitting | None, hints: Hints | None, further: Layout = ()
) -> Iterator["CheckInSheet"]:
    who = MEMBER if sitting and sitting.rulebook.votes_per == "head" else ACCOUNT
    for sheet in CheckInSheet.parts(source, [(who, *ATTENDANCE, *further)], hints):
        sheet.among_colleagues = sitting is not None and sitting.rulebook.proxy.colleagues is not None
        yield sheet


class CheckInSheet(VoteTable):
    among_colleagues = False  # a director who is represented attends only under a valid mandate

    def those_present(self) -> list[CheckInRow]:
        """Where the sheet has a column for a sign of presence, a row with none is left out."""
        self._roles = dict(self._headed_roles())
        self._listed: list[Record] = []
        self._understood = {self.places["account"], *self._roles} | {
            place for key, place in self.places.items() if key != "name" and not self.is_ignored(place)
        }
        self._listed.extend(self)  # `_check_columns` looks at them as the last is passed
        rows = [self._signs(record) for record in self._listed]
        self._in_use = {role for signs in rows for role, sign in signs.items() if sign == "yes"}
        if not self._in_use & {*_FOR_ALL, "agent_signed"} and self._ask_about_empty_column():
            return []
        present, unsigned, represented = list[CheckInRow](), list[int](), list[int]()
        for record, signs in zip(self._listed, rows, strict=True):
            sign_in = self._sign_in(record, signs)
            if self.among_colleagues and sign_in.as_proxy:
                represented.append(record.row)
            elif self._came(sign_in, signs):
                present.append(sign_in)
            elif not self._is_marked_absent(record, signs):
                unsigned.append(record.row)
        self.warn_of("sign-in.unsigned", unsigned)
        self.warn_of("sign-in.represented", represented)
        return present

    def warn_of(self, code: str, rows: list[int]) -> None:
        if rows:
            self.warn(finding(code, file=self.file, rows=rows))

    def about_row(self, code: str, record: Record) -> Finding:
        return finding(code, where=finding("intake.where.row", file=self.file, row=record.row))

    def ask_about(self, record: Record, doubt: Finding) -> bool:
        """True once the user has said that the row stands."""
        if not (is_kept := self._is_told("keep-row", record.row)):
            self._ask_about_row(doubt, record.row)
        return is_kept

    def _headed_roles(self) -> Iterator[tuple[int, _Role]]:
        named = {at: key for key, places in self.headings.places.items() for at in places}
        for place, heading in enumerate(self.headings.cells):
            if heading and not self.is_ignored(place) and (role := _role_of(heading, named.get(place))):
                yield place, role

    def _check_columns(self) -> None:
        """One that has nothing but words such as 出席 and 请假 is understood, whatever its heading."""
        for place in self._unread.keys() - self._understood:
            cells = {_cell(record, place) for record in self._listed} - {""}
            if not self.is_ignored(place) and all(map(_is_about_coming, cells)):
                self.understand(place)
        super()._check_columns()

    def _ask_about_empty_column(self) -> bool:
        """The signatures may all be on paper, or the list may be the one printed before the meeting."""
        places = [place for place, role in self._roles.items() if role in _FOR_ALL]
        if not places or not self._listed or any(_cell(each, at) for each in self._listed for at in places):
            return False
        names = [self.column_name(place) for place in places]
        doubt = finding("sign-in.empty-column", where=self.where_under(names[0]))
        self.faults.ask(doubt, remedy("ignore-column", *names))
        return True

    def _signs(self, record: Record) -> dict[_Role, Sign]:
        """Of several columns for one thing, as 现场出席 beside 通讯出席, a mark in any will do."""
        said: dict[_Role, set[Sign]] = {}
        for place, role in self._roles.items():
            text = _cell(record, place)
            if role == "arrived":
                sign = marks.arrival(text)
            elif role in (*_SIGNATURES, "represented") or folded(text) == folded(record.text("name")):
                sign = marks.signature(text, record.text("name"))
            else:
                sign = marks.answer(text)
            said.setdefault(role, set()).add(sign)
        order: tuple[Sign, ...] = ("unclear", "yes", "no", "blank")
        return {role: next(each for each in order if each in signs) for role, signs in said.items()}

    def _came(self, sign_in: CheckInRow, signs: dict[_Role, Sign]) -> bool:
        came = self._verdict(sign_in, signs)
        if came is None:
            return self.ask_about(sign_in.record, self.about_row("sign-in.unsure", sign_in.record))
        return came or self._is_told("keep-row", sign_in.record.row)

    def _verdict(self, sign_in: CheckInRow, signs: dict[_Role, Sign]) -> bool | None:
        """None where the row's marks are unclear, or at odds with each other."""
        shown = {role for role, sign in signs.items() if sign == "yes"}
        is_signed = bool(shown & {*_SIGNATURES})
        is_marked = bool(shown & {"attended", "arrived", "represented"})
        words = self._words_in(sign_in.record)
        if self._is_marked_absent(sign_in.record, signs):
            if sign_in.as_proxy and (is_signed or "represented" in shown):  # the holder alone stayed away
                return None if signs.get("attended") == "no" and "represented" not in shown else True
            return None if is_signed or is_marked or sign_in.as_proxy else False
        remarks = [each for each in words if marks.mentions_absence(each) and marks.proxy_in(each) is None]
        if remarks or any(sign == "unclear" for role, sign in signs.items() if role != "manner"):
            return None
        return True if is_signed else self._verdict_unsigned(sign_in, signs, is_marked)

    def _is_marked_absent(self, record: Record, signs: dict[_Role, Sign]) -> bool:
        is_ticked = signs.get("away") == "yes" or signs.get("attended") == "no"
        return is_ticked or any(map(marks.says_absent, self._words_in(record)))

    def _verdict_unsigned(
        self, sign_in: CheckInRow, signs: dict[_Role, Sign], is_marked: bool
    ) -> bool | None:
        if "signed" in signs and self._in_use & {*_SIGNATURES}:
            if self._is_remote(sign_in.record):  # so they had no sheet to sign
                return True if is_marked or not self._in_use & {"attended", "arrived"} else None
            has_nowhere_to_sign = (
                sign_in.as_proxy and "agent_signed" not in signs and self._is_for_holders_alone()
            )
            return None if is_marked or has_nowhere_to_sign else False
        if is_marked or self._in_use & {"attended", "arrived"}:
            return is_marked
        if columns := [signs[role] for role in _FOR_ALL if role in signs]:
            # A column that marks only those who stayed away says nothing of the others.
            return False if "no" in columns else None
        if signs.get("manner", "yes") == "yes" or "manner" not in self._in_use:
            return signs.get("manner") != "no"
        return False if signs["manner"] == "no" else None

    def _is_for_holders_alone(self) -> bool:
        return all("本人" in self.column_name(at) for at, role in self._roles.items() if role == "signed")

    def _is_remote(self, record: Record) -> bool:
        ticked = (self.column_name(at) for at in self._roles if marks.answer(_cell(record, at)) == "yes")
        return any(map(marks.says_remote, (*self._words_in(record), *ticked)))

    def _words_in(self, record: Record) -> list[str]:
        """Of any column that may tell whether they came."""
        names = {self.places.get(key) for key in ("account", "name", "attendee", "agent", "address")}
        places = (at for at in range(len(record.cells)) if at not in names and _cell(record, at))
        return [_cell(record, at) for at in places if not self.is_ignored(at)]

    def _sign_in(self, record: Record, signs: dict[_Role, Sign]) -> CheckInRow:
        own = {folded(record.text(key)) for key in ("account", "name")} - {""}
        signatures = [text for text in self._under(record, "signed") if folded(text) not in own]
        signers = filter(marks.is_name, signatures)
        others = [
            each for each in (_person(record.text("attendee")), *signers) if each and folded(each) not in own
        ]
        told = (
            *map(marks.signing_proxy, signatures),
            *map(marks.proxy_in, self._words_in(record)),
        )
        proxies = [each for each in told if each is not None]
        proxies += filter(marks.is_name, self._under(record, "agent_signed", "represented"))
        is_own = self.places.get("agent") in self._understood and folded(record.text("agent")) not in own
        if is_own and (agent := _person(record.text("agent"))):
            proxies.insert(0, agent)
        if proxies or "yes" in (signs.get("agent_signed"), signs.get("represented")):
            return CheckInRow(record, record.account(), next(filter(None, (*proxies, *others)), ""), True)
        # A director has no legal representative, so whoever else came for them is a proxy.
        for_another = self.among_colleagues and bool(others) and not all(map(str.isascii, own))
        attendee = _person(record.text("attendee")) or "".join(others[:1])
        return CheckInRow(record, record.account(), attendee, for_another)

    def _under(self, record: Record, *roles: _Role) -> list[str]:
        return [text for at, role in self._roles.items() if role in roles and (text := _cell(record, at))]


def _role_of(heading: str, key: str | None) -> _Role | None:
    """A sheet may have several columns of one role, so the layout alone does not find them all."""
    name, remarks = split_heading(heading)
    signed, agent_signed = (each for each in ATTENDANCE if each.key in _SIGNATURES)
    turned = folded("".join(remarks)) + name  # 签名（代理人）
    if key == "agent_signed" or any(
        map(agent_signed.may_be, (name, folded(heading), turned if name in ("签名", "签字") else ""))
    ):
        return "agent_signed"
    if key == "signed" or signed.may_be(name) or _SHARED_SIGNATURE.may_be(name):
        return "signed"
    plain_roles: tuple[_Role, ...] = ("attended", "arrived", "manner")
    if key is not None:
        return next((each for each in plain_roles if each == key), None)
    name = name.removeprefix("是否")
    if marks.says_absent(name):
        return "away"
    if marks.proxy_in(name) == "":
        return "represented"
    is_presence = marks.says_present(name) and name not in ("电话", "本人", "迟到", "表决")
    return "attended" if is_presence else None


def _is_about_coming(text: str) -> bool:
    return marks.says_present(text) or marks.says_absent(text) or marks.proxy_in(text) is not None


def _cell(record: Record, place: int) -> str:
    """One signature may stand for all of a holder's accounts."""
    cell = cell_at(record.cells, place)
    return unguarded(cell.text if isinstance(cell, Merged) and not cell.beside else cell)


def _person(text: str) -> str:
    is_nobody = is_placeholder(plain(text)) or marks.says_present(text) or marks.answer(text) == "no"
    return text if names_someone(text) and not is_nobody else ""
