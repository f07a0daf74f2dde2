"""Creating the tables, and bringing those of an earlier release up to date."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import exc, inspect

from manyfront.domain.errors import Unavailable
from manyfront.storage.database import Database, UnusableDatabase
from manyfront.storage.schema import metadata


def alembic_config() -> Config:
    """The migrations are inside an installed wheel, and at the top of a checkout."""
    package = Path(__file__).resolve().parent.parent
    folder = package / "_migrations" if (package / "_migrations").is_dir() else package.parents[1] / "alembic"
    config = Config()
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def migrate(database: Database) -> None:
    """In one transaction and under one lock, so that replicas that start together migrate once."""
    config = alembic_config()
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    name = database.url.set(query={}).render_as_string(hide_password=True)
    try:
        with database.writing() as connection:
            database.lock_catalogue(connection)
            revision = MigrationContext.configure(connection).get_current_revision()
            if revision is not None and revision not in known:
                raise UnusableDatabase(
                    f"{name} was written by a newer release of manyfront, or by another program (its schema "
                    f"is {revision}). Upgrade manyfront, or name another database. Nothing was changed."
                )
            if revision is None and (taken := metadata.tables.keys() & inspect(connection).get_table_names()):
                raise UnusableDatabase(
                    f"{name} has another program's table {min(taken)}. Name an empty database."
                )
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except Unavailable as error:
        raise UnusableDatabase(f"{name} cannot be opened: {error}") from error
    except exc.ProgrammingError as error:
        raise UnusableDatabase(f"The tables of {name} cannot be made: {error.orig}") from error
