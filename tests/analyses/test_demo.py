from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.records import create_fleet
from windram.analyses.demo import demo_records, load_demo
from windram.analyses.fleet_data import open_fleet
from windram.fleet.synthetic import EXAMPLE_COMPONENTS, synthetic_fleet
from windram.methods.lifedata.analysis import analyse_life
from windram.schemas.common import FromFleet
from windram.store import fleets


def test_the_fits_recover_the_true_lives(database):
    load_demo(database)
    with open_fleet(database, FromFleet(fleet="demo")) as demo:
        for part in EXAMPLE_COMPONENTS:
            found = demo.lifetimes(part.name)
            fit = analyse_life(found.data.life_data("days"))
            assert fit.bounds.shape.lower < part.life.shape < fit.bounds.shape.upper
            assert fit.bounds.scale.lower < part.life.scale < fit.bounds.scale.upper
            assert fit.life.shape == pytest.approx(part.life.shape, rel=0.2)
            assert fit.life.scale == pytest.approx(part.life.scale, rel=0.1)
            assert (found.basis.synthetic, found.basis.suspensions >= 49, found.warnings) == (True, True, [])


def test_of_processes_that_start_together_one_loads_it(database):
    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(load_demo, [database] * 3)) == [False, False, True]
    with database.read() as connection:
        assert "Synthetic" in fleets.get_fleet(connection, "demo").label
        records = demo_records()
        assert fleets.count_contents(connection, "demo") == {
            "turbine_count": 50,
            "event_count": records.events.height,
            "failure_record_count": records.failure_records.height,
        }


def test_a_users_own_fleet_of_that_id_is_left_alone(database):
    create_fleet(database, "demo")
    assert not load_demo(database)
    with database.read() as connection:
        assert not fleets.get_fleet(connection, "demo").synthetic
        assert set(fleets.count_contents(connection, "demo").values()) == {0}


def test_the_seed_decides_the_records_and_the_log_does_not_change_the_failures():
    first, again, other = (synthetic_fleet(turbines=8, event_years=1, seed=seed) for seed in (1, 1, 2))
    assert first.events.equals(again.events) and not first.events.equals(other.events)
    assert synthetic_fleet(turbines=8, seed=1).failure_records.equals(first.failure_records)
