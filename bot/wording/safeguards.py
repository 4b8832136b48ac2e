"""Requests to a second member of staff, disputes, and the lawyer's report, in words."""

import json
from collections import Counter

from bot.i18n import Translator
from bot.store.tables.safeguards.handovers import Handover
from bot.usecases.common.entries import BallotEntry, SignIn
from bot.usecases.safeguards.disputes import Dispute
from bot.usecases.safeguards.report import FLAGS, Report, Stake, Traced
from bot.wording.blocks import AnyBlocks
from rules.ballots import EXCHANGE


def act_of(t: Translator, handover: Handover) -> str:
    words, subject = t(f"safeguard.act.{handover.act}", detail=handover.detail), json.loads(handover.subject)
    if subject.get("replacing") or "lost" in subject:
        lost = subject.get("lost") or subject.get("replacing") == "lost"
        return t("safeguard.act-lost" if lost else "safeguard.act-wrong", act=words)
    return words


def handover_state(t: Translator, handover: Handover) -> str:
    key = handover.oversight if handover.state == "done" else handover.state
    return t(f"safeguard.state.{key}", second=handover.second_name)


def _sign_in_words(t: Translator, sign_in: SignIn) -> str:
    method = t(f"link.method.{sign_in.method}")
    if sign_in.by is None:
        return method
    second = sign_in.second and sign_in.second.name
    return t(f"safeguard.hands.{sign_in.oversight}", method=method, by=sign_in.by.name, second=second)


def how_identified(t: Translator, entry: BallotEntry) -> str:
    if entry.paper:
        key = "safeguard.how.exchange" if entry.channel == EXCHANGE else "safeguard.how.paper"
        return t(key, by=entry.paper.entered_by_name, second=entry.by_name)
    sign_ins = entry.identified.sign_ins if entry.identified else ()
    how = t.figure([_sign_in_words(t, each) for each in sign_ins]) or t("safeguard.how.unrecorded")
    return t("safeguard.how.proxy", agent=entry.agent, how=how) if entry.agent else how


def insider_names(entry: BallotEntry) -> list[str]:
    return [each.name for each in (entry.identified and entry.identified.staff) or ()]


def flag_words(t: Translator, ballot: Traced) -> str:
    words = [t(f"safeguard.flag.{each}") for each in ballot.flags]
    if names := insider_names(ballot.entry):
        words.append(t("safeguard.insiders", names=names))
    return t.figure(words + [t("safeguard.struck")] * ballot.struck)


def ballot_line(t: Translator, ballot: Traced) -> str:
    holder, entry = ballot.holder, ballot.entry
    figures = {"name": holder.name, "account": holder.account, "votes": entry.votes}
    return t("safeguard.ballot", number=str(ballot.number), how=how_identified(t, entry), **figures)


def dispute_line(t: Translator, dispute: Dispute) -> str:
    raised = dispute.raised
    return t(
        "safeguard.dispute.line",
        number=str(dispute.number),
        name=raised.name,
        account=dispute.account,
        entry=str(dispute.ballot),
        by=raised.by_name,
        time=raised.at.replace(microsecond=0),
    )


def settlement_line(t: Translator, dispute: Dispute) -> str:
    if (settled := dispute.settled) is None:
        return t("safeguard.settled.open")
    names = list(dict.fromkeys([settled.name, settled.by_name]))
    return t(f"safeguard.settled.{dispute.state}", names=names, reason=settled.text)


def _stake_lines(t: Translator, which: str, stake: Stake) -> list[str]:
    lines = [t(f"safeguard.stake.{which}", holders=stake.holders, votes=stake.votes)]
    if stake.could_turn:
        lines.append(t("safeguard.could-turn", proposals=stake.could_turn))
    elif stake.holders:
        lines.append(t("safeguard.cannot-turn"))
    return lines


def add_summary(shown: AnyBlocks, t: Translator, report: Report) -> AnyBlocks:
    shown.text(t("safeguard.ballots", total=len(report.ballots), time=report.made_at.replace(microsecond=0)))
    if unrecorded := sum(not (each.entry.paper or each.entry.identified) for each in report.ballots):
        shown.warning(t("safeguard.unrecorded", total=unrecorded))
    for which, stake in (("flagged", report.flagged), ("handled", report.handled)):
        shown.add(
            "warning" if which == "flagged" and stake.holders else "text", *_stake_lines(t, which, stake)
        )
    if report.exchange.holders:
        shown.text(*_stake_lines(t, "exchange", report.exchange), t("safeguard.check-exchange"))
    flags = Counter(flag for each in report.ballots for flag in each.flags)
    for each in FLAGS:
        if flags[each]:
            shown.text(t("safeguard.flag-count", flag=t(f"safeguard.flag.{each}"), total=flags[each]))
    done = Counter(each.oversight for each, _ in report.handovers if each.state == "done")
    shown.text(
        t("safeguard.handovers", second=done["second"], alone=done["alone"], operator=done["operator"])
    )
    waiting = sum(not each.settled for each in report.disputes)
    shown.text(t("safeguard.disputes", total=len(report.disputes), open=waiting))
    ways = [t(f"messaging.way.{each}") for each in report.alerts_by]
    return shown.note(t("safeguard.alerts-on", ways=ways) if ways else t("safeguard.alerts-off"))
