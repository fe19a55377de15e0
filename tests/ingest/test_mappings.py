import polars as pl
import pytest
from pydantic import ValidationError

from tests.support.files import column, problems, read, refusal, utc, warnings
from windram.fleet.records import EVENTS, FAILURE_RECORDS
from windram.schemas.import_options import ImportMapping, ReadOptions
from windram.spreadsheet_text import guard_formulas

LOG = """\
Voimala;Pvm;Klo;Loppu;Nr;Laji
A;13.01.2024;10:00;13.01.2024 11:00;100;Störung
A;14.01.2024;10:00;14.01.2024 11:00;101;Hinweis
A;15.01.2024;10:00;15.01.2024 11:00;250;Störung
"""
COLUMNS = {"turbine": "voimala", "started_at": ["Pvm", "Klo"], "ended_at": "Loppu", "code": "Nr"}


def with_rules(*codes, **keywords):
    return read(LOG, mapping={"columns": COLUMNS, "codes": codes}, **keywords)


def test_unknown_headings_are_listed_and_can_be_mapped():
    assert "'Voimala', 'Pvm'" in refusal(LOG).detail
    assert refusal(LOG).choices == with_rules().reading.headings == LOG.splitlines()[0].split(";")
    file = with_rules()
    assert column(file, "started_at")[0] == utc("2024-01-13 10:00")
    assert {reading.source for reading in file.reading.columns} == {"mapping"}
    assert file.reading.unused_headings == ["Laji"]


@pytest.mark.parametrize(
    ("mapping", "pointer"),
    [
        ({"columns": COLUMNS | {"message": "Text"}}, "/mapping/columns/message"),
        ({"columns": COLUMNS | {"cost": "Nr"}}, "/mapping/columns/cost"),
        ({"columns": COLUMNS, "codes": [{"column": "Typ", "value": "1", "ignore": True}]}, "/mapping/codes/0/column"),
    ],
)
def test_a_mapping_that_does_not_fit_is_refused(mapping, pointer):
    assert refusal(LOG, mapping=mapping).pointer == pointer


def test_each_effect_comes_from_an_exact_rule_or_else_the_first_pattern():
    file = with_rules(
        {"value": "1*", "component": "pitch", "category": "forced_outage"},
        {"value": "*", "component": "other", "condition": "down"},
        {"column": "Laji", "value": "HINWEIS", "condition": "up"},
        {"value": "100", "component": "yaw"},
    )
    assert file.records.select("condition", "component", "category").rows() == [
        ("down", "yaw", "forced_outage"),
        ("up", "pitch", "forced_outage"),
        ("down", "other", None),
    ]


def test_a_pattern_is_no_regular_expression_and_an_idle_rule_is_pointed_out():
    file = with_rules({"value": "1.*", "condition": "up"}, {"value": "(*", "condition": "up"})
    assert column(file, "condition") == ["down"] * 3
    assert "'1.*', '(*'" in warnings(file)["unused_rules"]


def test_ignored_rows_are_counted_and_not_checked():
    mapping = {"columns": COLUMNS, "codes": [{"value": "101", "ignore": True}]}
    file = read(LOG.replace("14.01.2024;", "never;"), mapping=mapping)
    assert (file.rows_read, file.rows_ignored, problems(file), column(file, "line")) == (3, 1, [], [2, 4])


def test_the_remembered_mapping_reads_the_next_file_and_yields_to_a_new_one():
    first = with_rules({"value": "100", "condition": "up"}, {"value": "101", "condition": "up"})
    again = read(LOG, fleet={"mapping": first.mapping})
    assert again.records.equals(first.records) and "remembered_rules" in warnings(again)
    changed = read(LOG, fleet={"mapping": first.mapping}, mapping={"codes": [{"value": "100", "condition": "down"}]})
    assert column(changed, "condition") == ["down", "up", "down"]
    assert (len(changed.mapping.codes), changed.mapping.columns) == (2, COLUMNS)


def test_a_remembered_mapping_does_not_spoil_a_file_from_another_source():
    remembered = with_rules({"column": "Laji", "value": "*", "condition": "up"}).mapping
    file = read("turbine,start,end\nB,2024-01-01 00:00,2024-01-01 01:00\n", fleet={"mapping": remembered})
    assert file.records.select("turbine", "condition").rows() == [("B", "down")]


def test_a_status_left_unread_for_one_source_is_still_read_in_another():
    remembered = ImportMapping(columns={"condition": []})
    content = "turbine,Timestamp start,Timestamp end,Status\nB,2024-01-01 00:00,2024-01-01 01:00,Warning\n"
    assert column(read(content, fleet={"mapping": remembered}), "condition") == ["up"]
    assert column(read(content, mapping={"columns": {"condition": []}}), "condition") == ["down"]


def test_rules_can_take_turbine_component_and_action_from_any_column():
    codes = [
        {"column": "Place", "value": "WF-01-*", "turbine": "T1"},
        {"column": "Place", "value": "*-MDA12", "component": "blade", "position": "B"},
        {"column": "Text", "value": "*exchanged*", "action": "replacement", "planned": True},
    ]
    content = "Place,Date,Text\nWF-01-MDA12,2024-01-01,Blade exchanged early\nWF-02-MDA12,2024-01-01,x\n"
    file = read(content, "failures", mapping={"codes": codes})
    assert file.records.select("turbine", "component", "position", "action", "planned").rows() == [
        ("T1", "blade", "B", "replacement", True)
    ]
    assert problems(file) == [(3, None, "missing_value")]


AWKWARD = ["=1+1", "'=x", "-", "NA", "t1", "T1", " padded ", "12.0", "#REF!", "Total", 'a,"b"\nc', "# note"]


def exported(frame):
    return frame.with_columns(guard_formulas(pl.col(pl.String))).write_csv(datetime_format="%FT%T%.fZ")


def test_an_export_of_failure_records_comes_back_exactly():
    at = utc("2024-01-01 00:00:00.000001")
    rows = [(text, text, text, at, None, "replacement", True, 1.125, text, text) for text in AWKWARD]
    records = pl.DataFrame(rows, FAILURE_RECORDS, orient="row")
    file = read(exported(records), "failures", fleet={"mapping": ImportMapping(codes=[{"value": "*", "ignore": True}])})
    assert file.records.drop("line").equals(records)
    assert (file.reading.source, file.warnings) == ("windram", [])


def test_an_export_of_events_comes_back_exactly_with_its_coverage():
    start, end = utc("2024-01-01"), utc("2024-02-01")
    rows = [(text, start, None, text == "-", "degraded", text, text, "suspended", text) for text in AWKWARD]
    span = ("idle", start, end, None, "covered", None, None, None, None)
    file = read(exported(pl.DataFrame([*rows, span], EVENTS, orient="row")))
    assert (file.records.drop("line").rows(), file.coverage.rows()) == (rows, [span[:3]])
    assert read(exported(pl.DataFrame(rows, EVENTS, orient="row"))).coverage.is_empty()


@pytest.mark.parametrize("encoding", ["nonsense", "base64", "unicode_escape", "idna", "undefined"])
def test_only_text_encodings_are_options(encoding):
    with pytest.raises(ValidationError):
        ReadOptions(encoding=encoding)
