"""What takes `serve` seconds to load. It is loaded once, and each process of the tests is forked from it."""

from importlib import import_module

from bot.i18n.catalogue import LANGUAGES, catalogues, messages

# A forked process runs the tests' main script again, hence pytest.
for name in (
    "pytest",
    "alembic.command",
    "alembic.op",
    "asyncpg",
    "bot.cli.demo",
    "bot.cli.init",
    "bot.cli.serve",
    "tests.faults.launcher",
    "tests.faults.process",
):
    import_module(name)

for language in LANGUAGES:
    for name in catalogues(language):
        messages(language, name)
