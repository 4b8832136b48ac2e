"""Turns a sheet's rows into papers."""

from dataclasses import asdict
from typing import Literal, get_args

from bot.readers.ballots.ballot_files import file_of
from bot.readers.ballots.channels import BlankChannel, Channel, channel_named
from bot.readers.ballots.stated_holdings import StatedHoldings
from bot.readers.ballots.vote_files import read_ballots, read_proxies
from bot.readers.ballots.wide import sheet_row
from bot.readers.faults import Faults, at_row, excerpt
from bot.readers.hints import Hints
from bot.readers.source import Source
from bot.usecases.common.paper_items import BallotLine, PaperBallot, PaperMandate, Transcript
from rules.ballots import Ballot
from rules.findings import finding
from rules.meeting import Sitting

Sheet = Literal["ballots", "mandates"]
_Marked = dict[str, list[BallotLine]]  # by proposal

_UNNAMED_CHANNEL = "remote"  # what the reader calls a ballot whose row gives none


def ballots_in(
    file: Source, sitting: Sitting, usual: Channel | None, hints: Hints, stated: StatedHoldings
) -> list[Transcript]:
    """Rows with the same account, time, channel and proxy are one paper, until a proposal comes again.

    Numbered rows on one proposal belong together, as they do in the count.
    """
    faults = Faults(file.name)
    papers: list[tuple[Ballot, Channel, _Marked]] = []
    latest: dict[object, _Marked] = {}
    numbered: dict[object, _Marked] = {}
    ballots = read_ballots(file, sitting, hints, stated=stated)
    # Here a row that gives no channel has the usual one.
    hints.warnings[:] = [each for each in hints.warnings if not isinstance(each, BlankChannel)]
    for ballot in ballots:
        channel = usual if ballot.channel == _UNNAMED_CHANNEL else channel_named(ballot.channel)
        if channel is None and usual == "exchange":  # its own word for one of its systems
            channel = usual
        if channel is None:
            value = "" if ballot.channel == _UNNAMED_CHANNEL else excerpt(ballot.channel)
            code = "paper.typed.channel" if value else "paper.typed.no-channel"
            fault = finding(code, value=value, known=get_args(Channel))
            faults.add(at_row(file_of(ballot) or file.name, sheet_row(ballot), fault))
            continue
        key = (ballot.account, ballot.time, channel, ballot.agent)
        election = sitting.elections.get(ballot.proposal)
        named, together = election.id if election else ballot.proposal, election or ballot.votes is not None
        if not together or (marked := numbered.get((key, named))) is None:
            if key not in latest or named in latest[key]:
                latest[key] = {}
                papers.append((ballot, channel, latest[key]))
            marked = {each: [] for each in sitting.addresses.get(named, [named]) if each not in latest[key]}
            latest[key].update(marked)
        if together:
            numbered[key, named] = marked
        for proposal, lines in marked.items():
            line = ballot.proposal if election else proposal
            lines.append(BallotLine(proposal=line, choice=ballot.choice, votes=ballot.votes))
    faults.refuse_if_any()
    return [
        Transcript(
            item=PaperBallot(
                account=first.account,
                lines=tuple(line for each in paper.values() for line in each),
                time=first.time,
                channel=channel,
                agent=first.agent,
            ),
            reference=file_of(first) or file.name,
            row=sheet_row(first),
        )
        for first, channel, paper in papers
        if paper
    ]


def mandates_in(file: Source, sitting: Sitting, hints: Hints, stated: StatedHoldings) -> list[Transcript]:
    return [
        Transcript(
            item=PaperMandate(
                **{key: value for key, value in asdict(each).items() if key in PaperMandate.model_fields}
            ),
            reference=file.name,
        )
        for each in read_proxies(file, sitting, hints, stated=stated)
    ]
