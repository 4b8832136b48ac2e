"""A meeting from its first draft to its notice."""

from bot.chat.planning import (
    class_vote,
    closures,
    company,
    dates,
    drafts,
    editing,
    notice,
    optional_facts,
    own_rulebooks,
    proposals,
    questionnaire,
    reconvening,
    rulebooks,
    starting,
)
from bot.chat.routes import Routes

# `drafts` is last, as it takes any .toml that `own_rulebooks` leaves for a meeting file.
routes = Routes.of(
    class_vote,
    closures,
    company,
    dates,
    editing,
    notice,
    optional_facts,
    own_rulebooks,
    proposals,
    questionnaire,
    reconvening,
    rulebooks,
    starting,
    drafts,
)
