"""A proposal on which only one class of holders votes, under the notice's own threshold (7.1.1)."""

from bot.chat.planning import questions
from bot.chat.planning.proposals import change, drafted
from bot.chat.routes import Routes, worded_button
from bot.chat.screen import Screen
from bot.chat.turn import Turn
from bot.readers.typed_input import typed_list, typed_share
from bot.store.tables.common.forms import StoredForm
from bot.usecases.planning.draft_agenda import unknown_accounts
from bot.wording.common import portion_phrase
from rules.threshold import Threshold

routes = Routes()


class ClassVote(StoredForm, kind="ClassVote"):
    meeting_id: int
    key: str
    electorate: tuple[str, ...]
    threshold: Threshold | None = None


@routes.on("tap", "edit-class")
async def ask_electorate(turn: Turn, meeting_id: int, key: str) -> Screen:
    draft, proposal = await drafted(turn, meeting_id, key)
    screen = Screen().note(turn.t.cite(turn.t("draft.class-vote"), draft.rulebook.articles.class_vote))
    if proposal.electorate:
        screen.row(turn.button("draft.button.everyone", "edit-class-end", draft.id, key))
    return questions.ask_field(turn, "electorate", "edit-class", draft.id, key, screen=screen)


@routes.on("answer", "edit-class")
async def take_electorate(turn: Turn, text: str, meeting_id: int, key: str) -> Screen:
    draft, _ = await drafted(turn, meeting_id, key)
    accounts, screen = typed_list(text), Screen()
    if unknown := await unknown_accounts(turn.ctx, draft.id, accounts):
        screen.warning(turn.t("draft.unknown-accounts", accounts=unknown))
    form_id = await turn.keep(ClassVote(meeting_id=draft.id, key=key, electorate=accounts))
    return questions.ask_field(turn, "share", "edit-class-share", form_id, screen=screen)


@routes.on("answer", "edit-class-share")
async def take_share(turn: Turn, text: str, form_id: int) -> Screen:
    form = await turn.form(ClassVote, form_id)
    share, screen = typed_share(text), Screen().text(turn.t("draft.ask.threshold"))
    for of in ("attending", "entitled"):
        for inclusive in (True, False) if share < 1 else (True,):
            rule = Threshold.model_validate({"share": share, "of": of, "inclusive": inclusive})
            chosen = await turn.keep(form.model_copy(update={"threshold": rule}))
            screen.row(worded_button(portion_phrase(turn.t, rule, of), "edit-class-set", chosen))
    return screen.row(turn.button("home.button.cancel", "cancel"))


@routes.on("tap", "edit-class-set")
async def set_class(turn: Turn, form_id: int) -> Screen:
    form = await turn.form(ClassVote, form_id)
    draft, proposal = await drafted(turn, form.meeting_id, form.key)
    article = draft.rulebook.articles.class_vote
    thresholds = form.threshold and (form.threshold.model_copy(update={"article": article}),)
    return await change(turn, draft, proposal, electorate=form.electorate, thresholds=thresholds)


@routes.on("tap", "edit-class-end")
async def end_class(turn: Turn, meeting_id: int, key: str) -> Screen:
    return await change(turn, *await drafted(turn, meeting_id, key), electorate=None, thresholds=None)
