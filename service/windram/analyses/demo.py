"""The synthetic fleet that gives a newcomer something to ask about."""

import json
from datetime import timedelta

from windram.fleet.records import FleetRecords
from windram.fleet.synthetic import synthetic_fleet
from windram.fleet.synthetic_production import synthetic_production
from windram.schemas.plan import DEMO_COSTS
from windram.store import costs, fleets, production
from windram.store.database import Database
from windram.store.records.load import choose_turbines
from windram.store.records.write import store_fleet

DEMO_FLEET = "demo"
DEMO_LABEL = "Synthetic demo fleet (made-up records)"

_PRICE, _WITH_PRODUCTION = 80.0, timedelta(days=365)


def demo_records() -> FleetRecords:
    return synthetic_fleet(turbines=50, years=12, event_years=2, seed=0)


def load_demo(database: Database) -> bool:
    """Whether it was loaded now. A fleet that already has the id is left as it is, whoever made it."""
    with database.write() as connection:
        if not fleets.claim_fleet(connection, DEMO_FLEET):
            return False
        records = demo_records()
        store_fleet(connection, DEMO_FLEET, records, label=DEMO_LABEL, synthetic=True, price_per_mwh=_PRICE)
        ids = dict(choose_turbines(connection, DEMO_FLEET, None).select("name", "id").iter_rows())
        made = synthetic_production(records, records.observed_until - _WITH_PRODUCTION)
        turbines = ((ids[name], rows.to_frame().with_row_index("line")) for name, rows in made)
        production.write_rows(connection, DEMO_FLEET, turbines, import_id=None)
        costs.save_costs(connection, DEMO_FLEET, json.dumps(DEMO_COSTS))
    return True
