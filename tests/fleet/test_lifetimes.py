from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.fleet_records import codes_of, fleet, turbine
from tests.support.records import at, failure
from windram.errors import LimitError
from windram.fleet.failures import recorded_failures
from windram.fleet.lifetimes import lifetimes_of
from windram.fleet.spans import Window
from windram.fleet.synthetic import SyntheticComponent, synthetic_fleet
from windram.methods.lifedata.weibull import fit_weibull
from windram.methods.lives import Weibull

BLADES = {"gearbox": 3}


def lifetimes(window=None, **fields):
    return lifetimes_of(fleet(**fields), "gearbox", window and Window(*map(at, window)))


def lives(found, *first):
    return found.lives.select(*first, "entry_hours", "age_hours", "failed").rows()


def test_failures_planned_replacements_repairs_and_survivors():
    failures = [failure(10, 12), failure(20, 25, action="repair"), failure(40, planned=True), failure(100)]
    found = lifetimes(turbines=[turbine(), turbine("T2", 30)], failures=failures)
    assert lives(found) == [(0, 10, True), (0, 28, False), (0, 60, False), (0, 70, False)]
    assert found.installed["turbine", "replaced_at", "age_hours"].rows() == [("T1", at(40), 60), ("T2", None, 70)]
    assert (found.record_count, found.warnings) == (3, [])


def test_a_part_older_than_the_records_enters_late_with_a_warning():
    found = lifetimes(
        turbines=[turbine("T1", -50), turbine("T2", -50)], failures=[failure(10), failure(-20, turbine="T2")]
    )
    assert lives(found) == [(50, 60, True), (0, 90, False), (20, 120, False)]
    assert codes_of(found.warnings) == ["late_entry"]


def test_a_window_within_the_records_assumes_nothing():
    found = lifetimes((30, 60), failures=[failure(10), failure(30), failure(70)])
    assert (lives(found), found.warnings) == ([(20, 20, True), (0, 30, False)], [])
    assert found.installed["age_hours"].to_list() == [30]


def test_decommissioning_ends_a_life_unless_a_failure_did():
    turbines = [turbine("T1", 0, 40), turbine("T2", 0, 40), turbine("T3", 200)]
    found = lifetimes(turbines=turbines, failures=[failure(40, turbine="T2"), failure(50)])
    assert lives(found) == [(0, 40, False), (0, 40, True)]
    assert found.installed.is_empty() and codes_of(found.warnings) == ["outside_service"]


def test_a_part_that_is_not_back_yet_has_no_life():
    found = lifetimes(failures=[failure(90, 120)])
    assert lives(found) == [(0, 90, True)]
    assert found.installed["installed_at", "age_hours"].rows() == [(at(120), 0)]


def test_without_a_commissioning_date_the_first_life_is_left_out():
    found = lifetimes(turbines=[turbine("T1", None), turbine("T2", None)], failures=[failure(10), failure(50)])
    assert lives(found) == [(0, 40, True), (0, 50, False)]
    assert found.installed["age_hours", "age_known"].rows() == [(50, True), (100, False)]
    assert codes_of(found.warnings) == ["commissioning_unknown"]


@pytest.mark.parametrize("again", [failure(12, 15), failure(10, planned=True), failure(20)])
def test_one_job_recorded_twice_is_one_failure(again):
    found = lifetimes(failures=[again, failure(10, 20)])
    assert lives(found) == [(0, 10, True), (0, 80, False)]
    assert codes_of(found.warnings) == ["replacements_overlap"]


def test_repairs_alone_are_pointed_out():
    assert codes_of(lifetimes(failures=[failure(10, action="repair")]).warnings) == ["only_repairs"]


@pytest.mark.parametrize(
    ("spellings", "positions"),
    [
        (("2", "02"), ["1", "2", "3"]),
        (("B", "b"), ["A", "B", "C"]),
        (("blade 2",) * 2, ["blade 1", "blade 2", "blade 3"]),
    ],
)
def test_each_position_has_its_own_lives(spellings, positions):
    found = lifetimes(counts=BLADES, failures=[failure(10, position=spellings[0]), failure(30, position=spellings[1])])
    assert lives(found, "slot") == [
        (0, 0, 100, False),
        (1, 0, 10, True),
        (1, 0, 20, True),
        (1, 0, 70, False),
        (2, 0, 100, False),
    ]
    assert (found.installed["position"].to_list(), found.warnings) == (positions, [])


def test_positions_that_are_serial_numbers_add_no_parts():
    failures = [failure(10 + number, turbine=f"T{1 + number % 2}", position=f"SN-77{number}x") for number in range(4)]
    found = lifetimes(turbines=[turbine(), turbine("T2"), turbine("T3")], counts=BLADES, failures=failures)
    assert (found.installed.height, found.lives["failed"].sum(), found.warnings) == (9, 4, [])


def test_a_replacement_with_no_position_takes_the_oldest_part():
    found = lifetimes(counts=BLADES, failures=[failure(10), failure(20, position="1"), failure(30), failure(45)])
    assert sorted(age for _, age, failed in lives(found) if failed) == [10, 20, 30, 35]
    assert codes_of(found.warnings) == ["position_missing"]


def test_positions_beyond_the_declared_count_are_pointed_out():
    failures = [failure(10, position="front"), failure(30, position="rear")]
    undeclared, single = lifetimes(failures=failures), lifetimes(failures=failures, counts={"gearbox": 1})
    assert (undeclared.parts_per_turbine, codes_of(undeclared.warnings)) == (2, ["undeclared_positions"])
    assert (single.installed.height, codes_of(single.warnings)) == (1, ["too_many_positions"])


@pytest.mark.parametrize(
    ("labels", "count"),
    [("A B C", 3), ("1 3", 3), ("B2 B3", 3), ("2", 2), ("0 1 2", 3), ("L R", 1), ("17 4", 1), ("1 B", 1)],
)
def test_positions_on_different_turbines_imply_the_undeclared_count(labels, count):
    failures = [failure(10, turbine=f"T{number}", position=label) for number, label in enumerate(labels.split(), 1)]
    found = lifetimes(turbines=[turbine(f"T{number}") for number in range(1, 5)], failures=failures)
    assert (found.installed.height, found.lives["failed"].sum()) == (4 * count, len(failures))
    assert codes_of(found.warnings) == ["undeclared_positions"]


def test_too_many_parts_are_refused():
    with pytest.raises(LimitError):
        lifetimes(turbines=[turbine(f"T{number}") for number in range(1001)], counts={"gearbox": 1000})


@given(
    st.lists(
        st.tuples(st.integers(1, 30), st.sampled_from("123"), st.booleans(), st.booleans()),
        unique_by=lambda job: job[:2],
    ),
    st.integers(0, 20),
    st.integers(21, 32),
)
def test_lives_are_those_of_a_walk_through_the_hours(jobs, start, end):
    expected = []
    for position in "123":
        age, entry = 0, 0
        for hour in range(end):
            entry = age if hour == start else entry
            job = next((job for job in jobs if job[:2] == (hour, position) and job[2]), None)
            if job:
                if hour > start or (hour == start and not job[3]):
                    expected.append((position, entry, age, not job[3]))
                age = entry = 0
            age += 1
        expected.append((position, entry, age, False))
    failures = [
        failure(hour, position=position, action="replacement" if replaced else "repair", planned=planned)
        for hour, position, replaced, planned in jobs
    ]
    assert lives(lifetimes((start, end), counts=BLADES, failures=failures), "position") == expected


def test_a_late_window_on_a_large_fleet_recovers_the_true_life():
    blade = SyntheticComponent("blade", Weibull(shape=2.5, scale=2000), count=3)
    records = synthetic_fleet(turbines=600, years=12, components=[blade], seed=4)
    window = Window(records.observed_until.replace(year=2021), records.observed_until)
    life = fit_weibull(lifetimes_of(records, "blade", window).life_data("days")).life
    assert (life.shape, life.scale) == (pytest.approx(2.5, rel=0.05), pytest.approx(2000, rel=0.025))


def test_each_life_knows_its_turbine_model_and_whether_it_is_an_original():
    found = lifetimes(turbines=[turbine() | {"model": "V90"}, turbine("T2")], failures=[failure(10)])
    assert found.lives["model", "original"].rows() == [("V90", True), ("V90", False), (None, True)]
    assert found.installed["model", "original"].rows() == [("V90", False), (None, True)]
    by_model = found.life_data_by_model()
    assert {name: data.last_working.tolist() for name, data in by_model.items()} == {
        "V90": [10, 90],
        "unassigned": [100],
    }


@pytest.mark.parametrize(("days", "warned"), [(10, False), (14, False), (15, True), (100, True)])
def test_a_logbook_that_falls_silent_is_warned_of(days, warned):
    # Ten records in ten days: (10 / 14)^10 is 3.5%, and (10 / 15)^10 is 1.7%.
    records = fleet(failures=[failure(24 * day) for day in range(1, 11)])
    records = replace(records, observed_until=at(24 * days))
    for warnings in (lifetimes_of(records, "gearbox").warnings, recorded_failures(records).warnings):
        assert ("implausible_silence" in codes_of(warnings)) == warned
    assert not lifetimes_of(records, "gearbox", Window(None, at(24 * 9))).warnings
