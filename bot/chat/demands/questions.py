"""Asks a task's questions one at a time, shows the answers, and acts on confirmation."""

from typing import get_args

from bot.chat.common.agenda import item_at
from bot.chat.common.picker import meeting_label
from bot.chat.demands.form import DAYS, DemandForm, NewTask, Question, Task
from bot.chat.demands.overview import told
from bot.chat.demands.signing import offer_holders, share, signed
from bot.chat.demands.tasks import admit, perform, subject_of
from bot.chat.questions import Dialogue
from bot.chat.routes import Reply, Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.documents.timeline import matter_name
from bot.readers.typed_input import typed_day, typed_list
from bot.store.tables.common.meetings import StoredMeeting
from bot.usecases.common.access import Permission, own_meetings, staffed_bodies, staffed_meetings
from bot.usecases.demands import starting
from bot.usecases.demands.answers import proposers
from bot.usecases.demands.letters import enough_holders
from bot.usecases.demands.support import own_holders, rule_for
from bot.usecases.people.linking import own_links
from bot.wording.demands import backing_lines, portion_of
from bot.wording.people import bond_name
from rules.demand_clocks import longest_delay
from rules.findings import refusal

routes = Routes(confirmations={"demand-do:*"})
dialogue = Dialogue(routes, DemandForm)


_MOST_CHOICES = 30


@routes.on("tap", "demand-new")
async def choose_subject(turn: Turn, task: NewTask) -> Screen:
    ctx, by_holder = turn.ctx, task in ("start", "propose", "report")
    held = (
        [body for body, _ in await own_links(ctx)]
        if by_holder
        else await staffed_bodies(ctx, Permission.CLERK)
    )
    offers = {body.id: bond_name(turn.t, body) for body in held}
    if not offers:
        raise refusal("demand.not-yours" if by_holder else "meeting.staff-only")
    if task in ("propose", "written-proposal"):
        found = await (own_meetings(ctx) if by_holder else staffed_meetings(ctx))
        offers = {
            each.id: meeting_label(turn, each)
            for each in found
            if each.status == "published" and each.body_id in offers and each.rulebook.added_proposals
        }
        if not offers:
            raise refusal("demand.proposal.no-meeting")
    if len(offers) == 1:
        return await begin(turn, task, *offers)
    buttons = [worded_button(name, "demand-for", task, key) for key, name in offers.items()]
    return Screen().text(turn.t("demand.which")).grid(buttons[:_MOST_CHOICES])


@routes.on("tap", "demand-for")
async def begin(turn: Turn, task: Task, subject: int) -> Screen:
    return await dialogue.next_step(turn, DemandForm(task=task, subject=subject))


def _options(form: DemandForm, governing: StoredMeeting) -> list[str]:
    if form.next_question == "party":
        return [
            "holders",
            *rule_for(governing.rulebook, "meeting" if form.task == "letter" else "proposal").others,
        ]
    if form.next_question == "matter":
        matters = governing.rulebook.matters.items()
        return [name for name, matter in matters if matter.thresholds and not matter.cumulative]
    return []


def _option_label(turn: Turn, governing: StoredMeeting, question: Question, option: str) -> str:
    if question == "party":
        return turn.t(f"demand.party.{option}")
    return turn.t.cite(matter_name(turn.t, option), governing.rulebook.matters[option].article)


@dialogue.step(when=lambda form: form.next_question in ("party", "matter"))
async def _ask_option(turn: Turn, form: DemandForm) -> Screen:
    governing = await admit(turn.ctx, form)
    options = _options(form, governing)
    if len(options) == 1:
        form.answers[form.question] = options[0]
        return await dialogue.next_step(turn, form)
    form_id, screen = await turn.keep(form), Screen().text(turn.t(f"demand.ask.{form.question}"))
    labels = [_option_label(turn, governing, form.question, each) for each in options]
    screen.grid(worded_button(label, "demand-option", form_id, index) for index, label in enumerate(labels))
    return screen.row(turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "demand-option")
async def option_chosen(turn: Turn, form_id: int, index: int) -> Screen:
    form = await turn.form(DemandForm, form_id)
    form.answers[form.question] = item_at(_options(form, await admit(turn.ctx, form)), index)
    return await dialogue.next_step(turn, form)


async def _read(turn: Turn, form: DemandForm, text: str) -> None:
    ctx, question = turn.ctx, form.question
    if question in DAYS:
        ahead = question in ("until", "meets")
        day = typed_day(text, ctx.today, "next" if ahead else "last")
        text = (day if ahead else starting.past_day(ctx, day)).isoformat()
    elif question == "accounts":
        accounts = typed_list(text)
        await starting.holders_named(ctx, (await admit(ctx, form)).body_id, accounts)
        text = " ".join(accounts)
        if form.task in ("letter", "written-proposal"):
            await _require_enough(turn, form, text.split())
    else:
        text = starting.checked(text, "title" if question in ("title", "event", "name") else "text")
    form.answers[question] = text


@dialogue.question("demand-answer", _read, when=lambda form: form.next_question)
async def _ask(turn: Turn, form: DemandForm, form_id: int) -> Screen:
    t, governing, question, screen = turn.t, await admit(turn.ctx, form), form.question, Screen()
    if form.task in ("start", "propose") and not form.answers:
        portion = rule_for(governing.rulebook, "meeting" if form.task == "start" else "proposal").holders
        screen.note(t.cite(t(f"demand.intro.{form.task}", portion=portion_of(t, portion)), portion.article))
    screen.text(t(f"demand.ask.{question}"))
    if question == "until":
        standing = await subject_of(turn.ctx, form)
        since = standing.demand.day if standing.demand.kind == "trigger" else None
        if since and (cap := longest_delay(governing.sitting, since)):
            screen.note(t.cite(t("demand.delay.too-long", last=cap.day), cap.article))
    elif form.task == "confirm":
        day = (await subject_of(turn.ctx, form)).demand.day
        screen.row(worded_button(t("trigger.button.as-reported", day=day), "demand-day", form_id, str(day)))
    elif question in DAYS and question not in ("meets", "since"):
        screen.row(turn.button("demand.button.today", "demand-day", form_id, str(turn.ctx.today)))
    return screen


@routes.on("tap", "demand-day")
async def day_chosen(turn: Turn, form_id: int, day: str) -> Screen:
    form = await turn.form(DemandForm, form_id)
    if form.question not in DAYS:
        raise refusal("home.stale")
    await _read(turn, form, day)
    return await dialogue.next_step(turn, form)


async def _require_enough(turn: Turn, form: DemandForm, accounts: list[str]) -> None:
    governing = await admit(turn.ctx, form)
    portion = rule_for(governing.rulebook, "meeting" if form.task == "letter" else "proposal").holders
    await enough_holders(turn.ctx, governing.body_id, accounts, portion)


@dialogue.step()
async def _preview(turn: Turn, form: DemandForm) -> Screen:
    governing = await admit(turn.ctx, form)
    t, screen = turn.t, Screen().heading(turn.t(f"demand.button.{form.task}"))
    if form.task not in get_args(NewTask):
        standing = await subject_of(turn.ctx, form)
        screen.text(t(f"demand.kind.{standing.demand.kind}", title=standing.demand.title))
        if form.task == "table":
            screen.text(
                standing.demand.text, t("demand.answer.name", value=proposers(standing, with_share=True))
            )
    for question, answer in form.answers.items():
        value: object = form.day(question) if question in DAYS else answer
        if question in ("party", "matter"):
            value = _option_label(turn, governing, question, answer)
        if question == "accounts":
            named = await starting.holders_named(turn.ctx, governing.body_id, answer.split())
            value = [f"{each.name} {each.account}" for each in named]
        screen.text(t(f"demand.answer.{question}", value=value))
    if form.task == "letter":
        screen.note(*backing_lines(t, governing.rulebook, form.party))
    screen.gap().note(t(f"demand.effect.{form.task}"))
    if form.task in ("letter", "written-proposal", "agree", "refuse", "appealed"):
        # A trial that is undone, so that a day which will not do is refused while it can still be retyped.
        await perform(turn.ctx, form)
        await turn.ctx.tx.rollback()
    form_id = await turn.keep(form)
    if form.task in ("start", "propose"):
        mine = await own_holders(turn.ctx, governing.body_id)
        offer_holders(turn, screen, mine, "demand.button.confirm-sign", "demand-do", form_id)
    else:
        screen.row(turn.button("demand.button.do", "demand-do", form_id, tone="primary"))
    return screen.row(turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "demand-do")
async def confirmed(turn: Turn, form_id: int, link_id: int = 0) -> Reply:
    form = await turn.form(DemandForm, form_id)
    if form.next_question:
        raise refusal("home.stale")
    await turn.use_up(form_id)
    standing = await perform(turn.ctx, form, link_id or None)
    if form.task not in ("start", "propose"):
        return (await told(turn, standing.demand.id, "demand.news.recorded")).in_place()
    screens = [(await signed(turn, standing)).in_place()]
    return [*screens, await share(turn, standing.demand.id)] if standing.stage == "gathering" else screens
