"""Every exception in an exchange's file, as a table to sort and filter."""

from bot.documents.layout.csv_text import as_csv
from bot.i18n import Translator
from bot.usecases.paper_ballots.exchange.reviewing import BatchReview, VoteException
from bot.wording.channels import channel_name

_HEADINGS = ("kind", "account", "name", "holding", "proposals", "time", "channel", "row")


def exception_headings(t: Translator) -> list[str]:
    return [t(f"exchange.heading.{each}") for each in _HEADINGS]


def exception_cells(t: Translator, each: VoteException) -> list[str | int]:
    what = [" ".join(each.proposals), f"{each.time:%Y-%m-%d %H:%M:%S}", channel_name(t, each.channel)]
    return [t(f"exchange.kind.{each.kind}"), each.account, each.name, each.votes, *what, each.reference]


def exceptions_file(t: Translator, review: BatchReview) -> tuple[str, bytes]:
    """Its name and content."""
    content = b"".join(
        as_csv(exception_headings(t), (exception_cells(t, each) for each in review.exceptions))
    )
    return t("exchange.exceptions-file", number=review.batch.paper.id), content
