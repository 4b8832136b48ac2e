from alembic import command
from alembic.config import Config
from sqlalchemy import NullPool, create_engine

from bot.store.migrate import MIGRATIONS


def migrate_to(connection, revision):
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS))
    command.upgrade(config, revision)


def at_revision(path, revision):
    """An empty database as the migrations up to this one leave it."""
    with create_engine(f"sqlite:///{path}", poolclass=NullPool).begin() as connection:
        migrate_to(connection, revision)
    return path
