"""Alembic's entry point. The service hands over a connection; the `alembic` command opens its own."""

import os

from alembic import context
from sqlalchemy import Connection

from manyfront.storage.database import Database
from manyfront.storage.schema import metadata


def migrate(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    with Database(os.environ.get("MANYFRONT_DATABASE", "sqlite:///manyfront.db")).writing() as opened:
        migrate(opened)
