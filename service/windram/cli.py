"""The `windram` command. Heavy modules load inside the commands, so that `--help` is quick."""

import json
import sys
import time
from pathlib import Path
from typing import Annotated, NoReturn

import typer
from pydantic import TypeAdapter, ValidationError
from rich.console import Console
from rich.table import Table
from rich.text import Text

from windram import __version__
from windram.errors import WindramError
from windram.processes.environment import prepare_environment, usable_cores
from windram.settings import Settings

MOST_DEFAULT_WORKERS = 4

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
keys_app = typer.Typer(no_args_is_help=True, help="Create, list and revoke API keys.")
app.add_typer(keys_app, name="keys")


@app.callback(invoke_without_command=True)
def root(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Turns a wind fleet's logs into reliability figures and a maintenance plan. Settings are WINDRAM_* variables."""
    if version:
        print(__version__)
        raise typer.Exit


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="Address to listen on; beyond loopback needs a key.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="Port to listen on.")] = 8000,
    workers: Annotated[int | None, typer.Option(min=0, help="Local workers; by default one a core, up to 4.")] = None,
    demo: Annotated[bool, typer.Option("--demo", help="Load the synthetic fleet `demo`, once.")] = False,
) -> None:
    """Run the API with local workers. A new or SQLite database is migrated first."""
    from windram.processes import server

    if workers is None:
        workers = min(usable_cores(), MOST_DEFAULT_WORKERS)
    server.serve(_settings(), host=host, port=port, local_workers=workers, demo=demo)


@app.command()
def plan(
    files: Annotated[list[Path], typer.Argument(help="Turbine lists, logbooks, status logs and production.")],
    costs: Annotated[Path, typer.Option(help="A JSON file with the fields of a plan's request.")],
    out: Annotated[Path, typer.Option(help="The folder for work-list.csv and report.html.")] = Path(),
    read_remarks: Annotated[bool, typer.Option("--read-remarks", help="Find replacements in free text.")] = False,
    observed_from: Annotated[str | None, typer.Option(help="The date from which the logbook is complete.")] = None,
    observed_until: Annotated[str | None, typer.Option(help="The date before which it is; by default now.")] = None,
    time_zone: Annotated[str, typer.Option(help="IANA zone of the times that name none.")] = "UTC",
    price_per_mwh: Annotated[float | None, typer.Option(help="What a MWh earns.")] = None,
    label: Annotated[str | None, typer.Option(help="The fleet's name, for the report.")] = None,
    date_order: Annotated[str | None, typer.Option(help="day_first or month_first, for 01/02/2024.")] = None,
    decimal_mark: Annotated[str | None, typer.Option(help="point or comma, for 1,250.")] = None,
    mapping: Annotated[Path | None, typer.Option(help="A JSON file with import mappings, by file name.")] = None,
) -> None:
    """Turn a fleet's files into a work list and a report, with no server. Each file's headings tell its kind."""
    from windram.library.plan_command import plan_from_files

    observed = {"observed_from": observed_from, "observed_until": observed_until, "time_zone": time_zone}
    plan_from_files(
        files,
        costs,
        out,
        settings={**observed, "price_per_mwh": price_per_mwh, "label": label},
        options={"read_remarks": read_remarks, "date_order": date_order, "decimal_mark": decimal_mark},
        mapping=mapping,
    )


@app.command()
def worker(supervised_as: Annotated[str | None, typer.Option(hidden=True)] = None) -> None:
    """Run one worker, which uses one core. Start as many as you like, on any machine that reaches the database."""
    from windram.processes.worker import WorkerProcess

    WorkerProcess(_settings(), supervised_as).run()


@app.command()
def migrate() -> None:
    """Bring the database to the schema of this release."""
    from windram.processes.database import open_database

    open_database(_settings(), upgrade=True)
    print("The database is up to date.")


@app.command()
def openapi() -> None:
    """Print the OpenAPI description."""
    from windram.api.app import create_app

    print(json.dumps(create_app(_settings()).openapi(), indent=1))


@keys_app.command("create")
def create_key(
    name: Annotated[str, typer.Argument(help="Who or what will use the key.")],
    read_only: Annotated[bool, typer.Option("--read-only", help="It may compute and read, but store nothing.")] = False,
    fleet: Annotated[list[str] | None, typer.Option(help="Limit it to this fleet; may be repeated.")] = None,
) -> None:
    """Print a new key. It is shown this once, and from now on the service asks for a key."""
    from windram.model import Name
    from windram.processes.database import open_database
    from windram.schemas.common import FleetId
    from windram.store import keys

    for value, kind in [(name, Name), *((one, FleetId) for one in fleet or [])]:
        try:
            TypeAdapter(kind).validate_python(value)
        except ValidationError as error:
            _fail(f"{value!r}: {error.errors()[0]['msg']}")
    with open_database(_settings()).write() as connection:
        key_id, secret = keys.create_key(connection, name, read_only=read_only, fleets=fleet or None)
    print(secret)
    print(f"Created the key {key_id}. Keep it now: only its digest is stored.", file=sys.stderr)
    time.sleep(keys.KEY_CACHE_SECONDS)


@keys_app.command("list")
def list_keys() -> None:
    """List the keys, without their secrets."""
    from windram.processes.database import open_database
    from windram.store import keys

    table = Table("id", "name", "access", "fleets", "created", "revoked", box=None, pad_edge=False)
    with open_database(_settings()).read() as connection:
        for key in keys.keys_by_digest(connection).values():
            rights = key.rights
            access = "read-only" if rights.read_only else "read-write"
            fleets = "all" if rights.fleets is None else ",".join(sorted(rights.fleets))
            dates = [f"{moment:%Y-%m-%d}" if moment else "" for moment in (key.created_at, key.revoked_at)]
            table.add_row(rights.key_id, Text(key.name), access, fleets, *dates)
    Console(width=None if sys.stdout.isatty() else 1000).print(table)


@keys_app.command("revoke")
def revoke_key(key_id: Annotated[str, typer.Argument(metavar="ID", help="As `windram keys list` shows it.")]) -> None:
    """Revoke a key. When this returns, running services refuse it."""
    from windram.processes.database import open_database
    from windram.store import keys

    with open_database(_settings()).write() as connection:
        keys.revoke_key(connection, key_id)
    time.sleep(keys.KEY_CACHE_SECONDS)
    print(f"Revoked the key {key_id}.")


def _settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        _fail("; ".join(f"WINDRAM_{str(entry['loc'][0]).upper()}: {entry['msg']}" for entry in error.errors()))


def _fail(message: str) -> NoReturn:
    sys.exit(f"windram: {message}")


def main() -> None:
    prepare_environment()
    try:
        app(prog_name="windram")
    except WindramError as error:
        _fail(error.detail)
    except Exception as error:
        from windram.store.outages import driver_message

        if (message := driver_message(error)) is None:
            raise
        _fail(f"Cannot reach the database that WINDRAM_DATABASE_URL names, or cannot use it: {message}")
