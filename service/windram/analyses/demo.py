"""The synthetic fleet that gives a newcomer something to ask about."""

from windram.fleet.records import FleetRecords
from windram.fleet.synthetic import synthetic_fleet
from windram.store import fleets
from windram.store.database import Database
from windram.store.records.write import store_fleet

DEMO_FLEET = "demo"
DEMO_LABEL = "Synthetic demo fleet (made-up records)"


def demo_records() -> FleetRecords:
    return synthetic_fleet(turbines=50, years=12, event_years=2, seed=0)


def load_demo(database: Database) -> bool:
    """Whether it was loaded now. A fleet that already has the id is left as it is, whoever made it."""
    with database.write() as connection:
        if not fleets.claim_fleet(connection, DEMO_FLEET):
            return False
        store_fleet(connection, DEMO_FLEET, demo_records(), label=DEMO_LABEL, synthetic=True)
    return True
