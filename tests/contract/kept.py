"""What is kept of each release: its OpenAPI description, a database for each engine, and what it answered from them."""

import gzip
import json
from pathlib import Path

import psycopg
from sqlalchemy import make_url

FOLDER = Path(__file__).parent / "releases"
RELEASES = sorted(FOLDER.iterdir()) if FOLDER.exists() else []


def read_json(release, name):
    return json.loads(gzip.decompress((release / f"{name}.json.gz").read_bytes()))


def restore(release, url):
    """Fills an empty database with the release's, and returns what the release answered from it."""
    if url.startswith("sqlite"):
        Path(make_url(url).database).write_bytes(gzip.decompress((release / "sqlite.db.gz").read_bytes()))
        return read_json(release, "sqlite-answers")
    with psycopg.connect(url) as connection:
        connection.execute(gzip.decompress((release / "postgres.sql.gz").read_bytes()))
    return read_json(release, "postgres-answers")
