"""The commands, and a reading of a database that shares no code with them."""

import os
from unittest.mock import patch

from sqlalchemy import JSON, Text, cast, inspect, select

from stresscube.cli import main
from stresscube.db import Database
from stresscube.features.tables import METADATA


def command(settings, *arguments):
    variables = {"STRESSCUBE_DATA_DIR": str(settings.data_dir)}
    with patch.dict(os.environ, variables | {"STRESSCUBE_DATABASE_URL": settings.database_url or ""}):
        main([*map(str, arguments)])


def contents(settings):
    """Every row of every table that exists, with JSON as its text."""
    found = {}
    with Database(settings) as database, database.engine.connect() as connection:
        for name in set(inspect(connection).get_table_names()) & set(METADATA.tables):
            columns = METADATA.tables[name].columns
            shown = (cast(each, Text) if isinstance(each.type, JSON) else each for each in columns)
            found[name] = set(connection.execute(select(*shown)))
    return found


def execute(settings, *statements):
    with Database(settings) as database, database.engine.begin() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)
