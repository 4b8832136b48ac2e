"""Taking down one ballot, mandate or arrival: a question for each fact, then a preview."""

from bot.chat.meeting_menu import back_to_meeting
from bot.chat.paper_ballots.form import PaperForm, ask_for, namesakes
from bot.chat.routes import Routes
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.formats.cells import identifier
from bot.readers.source import Source
from bot.readers.typed_input import typed_day, typed_id_number, typed_time
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.paper_items import CheckIn, Transcript
from bot.usecases.onsite import check_in
from bot.usecases.onsite.officers import meeting_to_minute
from bot.usecases.paper_ballots import entering
from bot.usecases.paper_ballots import typed_papers as typed
from bot.usecases.paper_ballots.checks import require_receivable
from bot.usecases.paper_ballots.scans import keep_scan
from bot.usecases.paper_ballots.typed_papers import Fact, Kind
from bot.wording.onsite import arrival_line, holder_line
from bot.wording.paper_ballots import add_entered, add_review
from rules.findings import Refused, refusal
from rules.room import wants_addresses

routes = Routes()

_ASKED: dict[Kind, tuple[Fact, ...]] = {
    "ballot": ("channel", "account", "received", "answers"),
    "mandate": ("account", "proxy", "id-number", "received", "instructions", "discretion", "valid-until"),
    "check-in": ("account", "proxy", "address"),
}
_OPTIONAL: dict[Kind, tuple[Fact, ...]] = {
    "ballot": ("proxy", "reference"),
    "mandate": ("reference",),
    "check-in": ("attendee", "id-number"),
}
_FIXED_BY_MAIL: tuple[Fact, ...] = ("channel", "received", "reference")
_NOT_AMONG_COLLEAGUES: dict[Kind, dict[Fact, str]] = {
    "ballot": {},
    "mandate": {"id-number": "", "discretion": "no"},
    "check-in": {"proxy": "", "address": "", "attendee": "", "id-number": ""},
}


@routes.on("tap", "paper-new")
async def begin(turn: Turn, meeting_id: int, kind: Kind = "check-in") -> Screen:
    return await go_on(turn, PaperForm(meeting_id=meeting_id, kind=kind))


@routes.on("tap", "paper-step")
async def step(turn: Turn, form_id: int) -> Screen:
    return await go_on(turn, await turn.form(PaperForm, form_id))


@routes.on("tap", "paper-fact")
async def change(turn: Turn, form_id: int, fact: Fact) -> Screen:
    form = await turn.form(PaperForm, form_id)
    return await ask_for(turn, await _meeting(turn, form), form, fact)


@routes.on("answer", "paper-fact")
async def answered(turn: Turn, text: str, form_id: int, fact: Fact) -> Screen:
    form, now = await turn.form(PaperForm, form_id), turn.ctx.now
    meeting = await _meeting(turn, form)
    match fact:
        case "account":
            return await _account_given(turn, meeting, form, text)
        case "received":
            require_receivable(meeting.sitting, moment := typed_time(text, now), now)
            text = moment.isoformat()
        case "answers" | "instructions":
            typed.lines_from(text, meeting.sitting)
        case "channel":
            typed.channel_from(text)
        case "discretion":
            typed.yes_from(text)
        case "valid-until":
            text = str(typed_day(text, now.date()))
        case "id-number":
            typed_id_number(text)
        case _:
            text = typed.short(text)
    return await go_on(turn, form.given(fact, text))


@routes.on("tap", "paper-account")
async def account_picked(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(PaperForm, form_id)
    return await _account_given(turn, await _meeting(turn, form), form, form.facts.get("account", ""))


async def _account_given(turn: Turn, meeting: StoredMeeting, form: PaperForm, text: str) -> Screen:
    try:
        seat = await check_in.registered_seat(turn.ctx, meeting, identifier(text))
    except Refused:
        if not (choices := await namesakes(turn, meeting, form, text)):
            raise
        screen = Screen().text(turn.t("paper.ask.namesake")).grid(choices)
        return turn.ask(screen, "text", "paper-fact", await turn.keep(form), "account")
    if form.at_the_door:  # refuses someone who is in already, before anything more is asked
        await check_in.check_in_entry(turn.ctx, meeting, seat, CheckIn(account=text), turn.ctx.now)
    if form.kind == "check-in":
        form = form.model_copy(update={"facts": {}})
        form = form if seat.mandates else form.given("proxy", "")
        form = form if wants_addresses(meeting.rulebook) else form.given("address", "")
    return await go_on(turn, form.given("account", text))


async def go_on(turn: Turn, form: PaperForm) -> Screen:
    meeting = await _meeting(turn, form)
    needless = _NOT_AMONG_COLLEAGUES[form.kind] if meeting.rulebook.proxy.colleagues else {}
    form = form.model_copy(update={"facts": form.facts | needless})
    if missing := [each for each in _ASKED[form.kind] if each not in form.facts]:
        return await ask_for(turn, meeting, form, missing[0])
    t, form_id = turn.t, await turn.keep(form)
    screen = Screen().heading(t("paper.check"))
    try:
        await _add_preview(screen, turn, meeting, form)
    except Refused as refused:  # shown with the buttons, so that nothing typed is lost
        screen.warning(*map(t.explain, refused.findings))
    else:
        label = "room.button.check-in" if form.at_the_door else "paper.button.submit"
        if form.mail_id:
            screen.row(turn.button(label, "mail-submit", form_id, "done", tone="primary"))
            screen.row(turn.button("mailbox.button.submit-more", "mail-submit", form_id, "more"))
        else:
            screen.row(turn.button(label, "paper-submit", form_id, tone="primary"))
    fixed = (*needless, *(_FIXED_BY_MAIL if form.mail_id else ()))
    facts = [each for each in (*_ASKED[form.kind], *_OPTIONAL[form.kind]) if each not in fixed]
    screen.grid((turn.button(f"paper.fact.{each}", "paper-fact", form_id, each) for each in facts), across=3)
    if form.kind != "check-in":
        drop = [turn.button("paper.button.drop-scans", "paper-drop-scans", form_id)] if form.scans else []
        screen.row(turn.button("paper.button.scan", "paper-scan", form_id), *drop)
    return screen.row(back_to_meeting(turn, meeting.id))


@routes.on("tap", "paper-scan")
async def ask_for_scan(turn: Turn, form_id: int) -> Screen:
    await _meeting(turn, await turn.form(PaperForm, form_id))
    screen = (await turn.with_privacy_notice()).text(turn.t("paper.ask.scan"))
    return turn.ask(screen, "file", "paper-scan", form_id)


@routes.on("upload", "paper-scan")
async def scan_given(turn: Turn, file: Source, form_id: int) -> Screen:
    form = await turn.form(PaperForm, form_id)
    scan = await keep_scan(turn.ctx, form.meeting_id, file)
    scans = Transcript(scans=form.scans).with_scan(scan).scans
    return await go_on(turn, form.model_copy(update={"scans": scans}))


@routes.on("tap", "paper-drop-scans")
async def drop_scans(turn: Turn, form_id: int) -> Screen:
    return await go_on(turn, (await turn.form(PaperForm, form_id)).model_copy(update={"scans": ()}))


@routes.on("tap", "paper-submit")
async def submit(turn: Turn, form_id: int) -> list[Screen]:
    t, form = turn.t, await turn.form(PaperForm, form_id)
    meeting = await _meeting(turn, form)
    transcript = transcript_of(turn, meeting, form)
    await turn.use_up(form_id)
    if form.at_the_door and isinstance(transcript.item, CheckIn):
        ((entry, seat),) = await check_in.check_in(turn.ctx, meeting.id, [transcript.item])
        done = Screen().success(t("room.check-in.done", count=1))
        done.text(holder_line(t, seat.rights), arrival_line(t, entry))
        return [done.in_place(), await begin(turn, meeting.id)]
    screen = add_entered(Screen(), t, await entering.enter(turn.ctx, meeting.id, transcript))
    if form.strikes is None:
        same = {fact: text for fact, text in form.facts.items() if fact == "channel"}
        following = await turn.keep(PaperForm(meeting_id=meeting.id, kind=form.kind, facts=same))
        screen.row(turn.button("paper.button.next", "paper-step", following, tone="primary"))
    waiting = turn.button("paper.button.waiting", "papers-waiting", meeting.id)
    return [screen.row(waiting, back_to_meeting(turn, meeting.id))]


async def _meeting(turn: Turn, form: PaperForm) -> StoredMeeting:
    gate = check_in.meeting_to_check_into if form.at_the_door else meeting_to_minute
    return await gate(turn.ctx, form.meeting_id)


def transcript_of(turn: Turn, meeting: StoredMeeting, form: PaperForm) -> Transcript:
    if not set(_ASKED[form.kind]) <= set(form.facts):
        raise refusal("home.stale")
    item = typed.item_from(form.kind, form.facts, meeting.sitting, turn.ctx.now)
    return Transcript(
        item=item,
        reference=form.facts.get("reference", ""),
        strikes=form.strikes,
        reason=form.reason,
        scans=form.scans,
    )


async def _add_preview(screen: Screen, turn: Turn, meeting: StoredMeeting, form: PaperForm) -> None:
    t, ctx, transcript = turn.t, turn.ctx, transcript_of(turn, meeting, form)
    if not (form.at_the_door and isinstance(transcript.item, CheckIn)):
        add_review(screen, t, meeting.sitting, await entering.preview(ctx, meeting.id, transcript))
        return
    seat = await check_in.registered_seat(ctx, meeting, transcript.item.account)
    entry = await check_in.check_in_entry(ctx, meeting, seat, transcript.item, ctx.now)
    screen.text(holder_line(t, seat.rights), arrival_line(t, entry))
    if not seat.rights.votes:
        screen.warning(t.cite(t("room.check-in.no-vote"), meeting.rulebook.no_vote.article))
    if wants_addresses(meeting.rulebook) and not (entry.id_number and entry.address):
        screen.warning(t.cite(t("room.check-in.incomplete"), meeting.rulebook.articles.sign_in_book))
