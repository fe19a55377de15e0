"""Empty databases on each engine."""

import os
import uuid
from contextlib import contextmanager

import psycopg
from sqlalchemy import make_url

POSTGRES_URL = os.environ.get("WINDRAM_TEST_POSTGRES_URL")
ENGINES = ["sqlite", "postgres"] if POSTGRES_URL else ["sqlite"]


@contextmanager
def empty_database(engine, folder, postgres_url=POSTGRES_URL):
    """Yields the URL of a new database, and drops it afterwards."""
    if engine == "sqlite":
        yield f"sqlite:///{folder / 'windram.db'}"
        return
    name = f"windram_test_{uuid.uuid4().hex}"
    with psycopg.connect(postgres_url, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            # A zone far from UTC shows any time that depends on the server's.
            admin.execute(f"ALTER DATABASE {name} SET timezone = 'Pacific/Chatham'")
            yield make_url(postgres_url).set(database=name).render_as_string(hide_password=False)
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
