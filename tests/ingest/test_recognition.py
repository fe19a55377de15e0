"""Exports with headings of their own. Each case marks a heading with the field that it holds, after an equals sign."""

import pytest

from tests.support.files import column, fields, questions, read, refusal, utc
from windram.ingest.kinds import KINDS, kind_of_upload
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.layout.heading_words import meanings
from windram.schemas.import_options import ImportMapping, ReadOptions

AT, UNTIL, DAY, NEXT_DAY = "14.03.2024 08:30", "14.03.2024 11:00", "14.03.2024", "15.03.2024"
LOGBOOKS = {
    "sap orders": (
        "Order=external_id;Order Type=planned;Functional Location=turbine;Description of technical object=component;"
        "Description=description;BscStartDate=occurred_at;Bas. finish date=restored_at;TotalPlnndCosts;"
        "Total act.costs=cost;Priority;Main WorkCtr;Plant",
        f"40001;PM01;NR-T01;Gearbox;Leak;{DAY};{NEXT_DAY};100,00;120,00;2;MECH;1000",
    ),
    "sap notifications": (
        "Notifictn type=planned;Notification=external_id;Notif.date;Functional Loc.=turbine;Object part=component;"
        "Malfunct. start=occurred_at;Start of malfunctn (time)=occurred_at;Short text=description",
        f"M2;100234;{NEXT_DAY};NR-T01;Converter;{DAY};08:30:00;Tripped",
    ),
    "sap in german": (
        "Auftrag=external_id;Auftragsart=planned;Techn. Platz=turbine;Baugruppe=component;Kurztext=description;"
        "Eckstarttermin=occurred_at;Eckendtermin=restored_at;Gesamtkosten Ist=cost;Gesamtkosten Plan;Systemstatus",
        f"40001;PM01;WP-WEA01;Getriebe;Leck;{DAY};{NEXT_DAY};120,00;100,00;TABG RÜCK",
    ),
    "sap fields": (
        "AUFNR=external_id;AUART=planned;TPLNR=turbine;EQUNR=component;KTEXT=description;GSTRP=occurred_at;"
        "GLTRP=restored_at",
        "40001;PM01;NR-T01;GEARBOX;Leak;20240314;20240315",
    ),
    "maximo fields": (
        "WONUM=external_id;SITEID;LOCATION=turbine;FAILURECODE=component;WORKTYPE=planned;STATUS;TARGSTARTDATE;"
        "ACTSTART=occurred_at;ACTFINISH=restored_at;ACTLABCOST;ACTTOTALCOST=cost;DESCRIPTION=description",
        f"1001;NORTH;T01;GEARBOX;CM;CLOSE;{DAY};{AT};{UNTIL};10;50;Leak",
    ),
    "maximo labels": (
        "Work Order=external_id;Location=turbine;Asset Description=component;Work Type=planned;Scheduled Start;"
        "Actual Start=occurred_at;Actual Finish=restored_at;Estimated Cost;Actual Cost=cost",
        f"1001;T01;Generator;CM;{DAY};{AT};{UNTIL};10;50",
    ),
    "snake case": (
        "wo_id=external_id;equipment_name=turbine;component=component;is_preventive=planned;created_at=occurred_at;"
        "completed_at=restored_at;total_cost_eur=cost;technician",
        f"W1;WTG 1;Yaw;FALSE;{AT};{UNTIL};50;Ann",
    ),
    "camel case": (
        "AssetName=turbine;FailedComponent=component;FailureDateTime=occurred_at;DowntimeHrs=duration_hours;"
        "PMType=planned;OriginalShorttext=description;RepairCost=cost;ID",
        f"T01;Yaw;{AT};2,5;PM01;Noise;50;1",
    ),
    "german": (
        "Lfd. Nr.;WEA-Nr.=turbine;Bauteil=component;Störungsbeginn=occurred_at;Störungsende=restored_at;"
        "Maßnahme=action;Instandhaltungsart=planned;Kosten (€)=cost;Bemerkungen=description",
        f"1;3;Umrichter;{AT};{UNTIL};Austausch;ungeplant;1.200,50;IGBT",
    ),
    "spanish": (
        "Nº OT=external_id;Aerogenerador=turbine;Componente=component;Fecha de avería=occurred_at;Hora=occurred_at;"
        "Horas de parada=duration_hours;Tipo de mantenimiento=planned;Coste total=cost;Descripción=description",
        f"77;AG-01;Multiplicadora;{DAY};08:30;2,5;Correctivo;50;Fuga",
    ),
    "portuguese": (
        "Ordem de serviço=external_id;Aerogerador=turbine;Equipamento=component;Data de início=occurred_at;"
        "Data de conclusão=restored_at;Tipo de manutenção=planned;Custo (R$)=cost;Observações=description",
        f"77;AEG-01;Gerador;{AT};{UNTIL};Corretiva;50;Ruído",
    ),
    "french": (
        "N° OT=external_id;Éolienne=turbine;Sous-ensemble=component;Date de la panne=occurred_at;"
        "Date de remise en service=restored_at;Type d'intervention=planned;Coût=cost;Commentaires=description",
        f"77;E1;Multiplicateur;{AT};{UNTIL};Curatif;50;Fuite",
    ),
    "danish": (
        "Arbejdsordre=external_id;Møllenr.=turbine;Komponent=component;Fejldato=occurred_at;"
        "Nedetid (dage)=duration_days;Opgavetype=planned;Omkostninger (DKK)=cost;Beskrivelse=description",
        f"77;3;Gearkasse;{DAY};2;Afhjælpende;50;Lækage",
    ),
    "cells decide": (
        "Location;Asset ID=turbine;Xyz=planned;Thing=component;Failure=description;Logged on=occurred_at;Completed",
        f"North;T01;Corrective;Main bearing;Cracked race;{AT};TRUE",
    ),
}
LOGS = {
    "controller": (
        "TimeDetected=started_at;TimeReset=ended_at;UnitTitle=turbine;Remark=message",
        f"{AT};{UNTIL};T1;Hot",
    ),
    "station": (
        "TimeOn=started_at;TimeOff=ended_at;StationNr=turbine;Alarmcode=code;Parameter",
        f"{AT};{UNTIL};2304510;3130;4",
    ),
    "alarm list": (
        "Device Name=turbine;Alarm No.=code;Alarm Description=message;Severity=condition;Raised At=started_at;"
        "Acknowledged At;Cleared At=ended_at;Alarm Status",
        f"WTG01;12;Pitch fault;Error;{AT};{AT};{UNTIL};Cleared",
    ),
    "stop and restart": (
        "WTG No=turbine;Date;Stop time=started_at;Restart time=ended_at;Stop reason=message",
        f"1;{DAY};08:30;11:00;Icing",
    ),
    "counter": ("TimeStamp=started_at;StationId=turbine;SecondsStopped=duration_seconds", f"{AT};2304510;600"),
    "german": (
        "Anlage=turbine;Datum=started_at;Uhrzeit=started_at;Dauer=duration;Statuscode=code;Meldungstext=message;"
        "Meldungsart=condition",
        f"WEA 1;{DAY};08:30:00;02:30:00;60;Netzfehler;Störung",
    ),
    "come and gone": (
        "WEA=turbine;Gekommen=started_at;Gegangen=ended_at;Fehlernummer=code;Meldung=message",
        f"1;{AT};{UNTIL};60;Netzfehler",
    ),
    "spanish": (
        "Máquina=turbine;Fecha inicio=started_at;Hora inicio=started_at;Fecha fin=ended_at;Hora fin=ended_at;"
        "Código de alarma=code;Descripción=message",
        f"A01;{DAY};08:30;{DAY};11:00;205;Fallo de red",
    ),
    "portuguese": (
        "Turbina=turbine;Início da paragem=started_at;Duração (min)=duration_minutes;Motivo=message",
        f"T1;{AT};150;Rede",
    ),
    "french": (
        "Éolienne=turbine;Début d'arrêt=started_at;Fin d'arrêt=ended_at;Code défaut=code;Libellé=message",
        f"E1;{AT};{UNTIL};12;Givre",
    ),
    "danish": (
        "Vindmølle=turbine;Starttidspunkt=started_at;Sluttidspunkt=ended_at;Fejlkode=code;Alarmtekst=message",
        f"1;{AT};{UNTIL};12;Netfejl",
    ),
    "states": ("Horodatage=started_at;Machine=turbine;État=condition", f"{AT};E1;Arrêt"),
}
LISTS = {
    "danish register": (
        "Møllenummer (GSRN)=name;Dato for oprindelig nettilslutning=commissioned_at;"
        "Dato for afmeldning=decommissioned_at;Kapacitet (kW)=rating_kw;Navhøjde (m);Fabrikat;Typebetegnelse=model",
        "570000000000000011;15.11.2001;30.09.2021;850;50;Maker;X52",
    ),
    "german": (
        "Anlagenname=name;Hersteller;Anlagentyp=model;Nennleistung [kW]=rating_kw;Inbetriebnahmedatum=commissioned_at;"
        "Datum der endgültigen Stilllegung=decommissioned_at",
        "WEA 1;Maker;X52;850;15.11.2001;30.09.2021",
    ),
    "spanish": (
        "Aerogenerador=name;Modelo=model;Potencia nominal (MW)=rating_mw;Fecha de puesta en marcha=commissioned_at;"
        "Fecha de baja=decommissioned_at",
        "A1;X52;0,85;15.11.2001;30.09.2021",
    ),
    "french": (
        "Nom de l'éolienne=name;Puissance=rating_mw;Date de mise en service=commissioned_at;"
        "Date de démantèlement=decommissioned_at",
        "E1;850;15.11.2001;30.09.2021",
    ),
    "english": (
        "WTG ID=name;Serial no;Turbine manufacturer;Nameplate capacity kW=rating_kw;Grid connection=commissioned_at;"
        "Warranty end;Retirement date=decommissioned_at",
        "T1;9912;Maker;850;15.11.2001;15.11.2006;30.09.2021",
    ),
}
CASES = [
    pytest.param(kind, *case, id=f"{kind}, {name}")
    for kind, cases in (("failures", LOGBOOKS), ("events", LOGS), ("turbines", LISTS))
    for name, case in cases.items()
]


@pytest.mark.parametrize(("kind", "marked", "row"), CASES)
def test_each_field_is_found_and_the_kind_too(kind, marked, row):
    pairs = [heading.partition("=")[::2] for heading in marked.split(";")]
    expected = {field: " + ".join(name for name, its in pairs if its == field) for _, field in pairs if field}
    content = f"Export of 1 April\n\n{';'.join(name for name, _ in pairs)}\n{row}\n".encode()
    file = read(content, kind)
    assert fields(file) == expected
    assert (file.records.height, file.unread_cells) == (1, [])
    fleets = dict.fromkeys(KINDS, KnownFleet())
    assert kind_of_upload(content, ReadOptions(), ImportMapping(), fleets) == kind


@pytest.mark.parametrize("heading", ["BscStartDate", "basic_start_date", "BASICSTARTDATE", "Eckstarttermin"])
def test_a_heading_is_split_into_words_however_it_is_joined(heading):
    assert meanings(heading) == {"basic", "start", "date"}


def test_a_file_that_the_fixed_spellings_suffice_for_keeps_its_columns():
    file = read(f"Asset;Turbine number 2;Part;Date;Malfunction start date\nA;T1;fan;{DAY};{NEXT_DAY}", "failures")
    assert file.records["turbine", "occurred_at"].rows() == [("A", utc("2024-03-14"))]


def test_a_row_number_or_a_job_s_code_is_no_id():
    coded = read(f"Job code;Turbine;Component;Date\nJ1;T1;fan;{DAY}\nJ1;T1;fan;{NEXT_DAY}", "failures")
    assert (column(coded, "external_id"), list(questions(coded))) == ([None, None], ["work_types"])
    assert column(read(f"ID;No.;Turbine;Component;Date\n1;1;T1;fan;{DAY}", "failures"), "external_id") == [None]


def test_a_heading_with_an_unknown_word_is_read_if_its_cells_fit_and_is_asked_about():
    file = read(f"Acme turbine ID;Component;Date\nT1;fan;{DAY}", "failures")
    assert (column(file, "turbine"), questions(file)["guessed_column"].column) == (["T1"], "Acme turbine ID")
    assert refusal(f"Turbine maker;Component;Date\nAcme;fan;{DAY}", "failures").code == "missing_columns"


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("events", f"Voimala;Alku;Loppu;Syy\nWTG 1;{AT};{UNTIL};Stop\nWTG 1;{UNTIL};{NEXT_DAY};Stop"),
        ("failures", f"Kohde;Osa;Pvm\nT1;Gearbox;{DAY}\nT1;Blade;{DAY}"),
        ("failures", f"Asset;BscStartDate;OriginalShorttext\nA;{DAY};Gearbox leak\nB;{DAY};Blade replaced"),
        ("turbines", "Voimala;Teho\nWTG 1;850\nWTG 2;850"),
    ],
)
def test_the_suggestions_of_a_refusal_are_all_that_it_takes(kind, content):
    error = refusal(content, kind)
    assert (error.code, error.reading.headings) == ("missing_columns", content.splitlines()[0].split(";"))
    mapping, options = error.reading.suggested_mapping.model_dump(), error.reading.suggested_options
    assert read(content, kind, mapping=mapping, **options).records.height == 2


@pytest.mark.parametrize(
    ("heading", "cell", "code"),
    [
        ("Kosten", "1.250", "decimal_mark"),
        ("Ausfallzeit", "5", "duration_unit"),
        ("Date resolved", "04/05/2024", "date_order"),
    ],
)
def test_a_column_found_by_its_words_asks_where_a_fixed_spelling_would_refuse(heading, cell, code):
    content = f"Turbine;Component;Date;{heading}\nT1;fan;2024-03-14;{cell}"
    file = read(content, "failures")
    assert (file.records["cost", "restored_at"].rows(), list(questions(file))) == ([(None, None)], [code])
    choice = questions(file)[code].choices[0]
    answered = read(content, "failures", mapping=choice.mapping.model_dump(), **choice.options)
    assert (any(answered.records["cost", "restored_at"].row(0)), answered.reading.questions) == (True, [])
