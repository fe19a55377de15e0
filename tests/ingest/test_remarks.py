from tests.support.files import column, questions, read, warnings
from windram.ingest.values.remarks import read_remark

REPLACEMENTS = {
    "gearbox": [
        "Gearbox replaced",
        "Replaced gearbox",
        "Replace gearbox T07",
        "GBX exchange completed",
        "Replacement of the gearbox due to bearing damage",
        "Gearbox was replaced under warranty",
        "Gearbox failed, replaced",
        "Gearbox damaged and replaced",
        "No damage on shaft. Gearbox swapped out 12.03.2024",
        "New gearbox installed",
        "Gearbox and generator replaced",
        "Replaced oil filter and gearbox",
        "Gearbox replaced because it could not be repaired",
        "Gearbox replaced, no further action",
        "Planned gearbox replacement",
        "Replaced",
        "Getriebetausch",
        "Getriebe wurde komplett getauscht",
        "Sustitución de multiplicadora",
        "Se cambia la multiplicadora por rotura",
        "Substituição da caixa multiplicadora",
        "Remplacement du multiplicateur",
        "Gearkasse udskiftet på T01",
    ],
    "GENERATOR_BEARING": [
        "Generator bearings replaced",
        "Replaced DE bearing",
        "Bearing in generator replaced",
        "Generatorlager gewechselt",
        "Cambio de rodamientos del generador",
        "Rolamento no gerador substituído",
    ],
    "Rotorblatt": ["Blade B replaced", "Blade no. 2 replaced", "Blatt 2 erneuert"],
    "Hydraulic group": ["Hydraulic unit replaced"],
    "Sensor": ["Temperature sensor replaced"],
    "Lift winch": ["Lift winch replaced"],
}
OTHERS = {
    "generator": [
        "Generator temperature sensor replaced",
        "Replaced sensor in generator",
        "Generator brushes changed",
        "Generator bearings replaced",
        "Generator flux capacitor replaced",
        "Refrigeration system and temperature sensors in generator replaced",
        "Generator and gearbox sensors replaced",
        "Generator inspected and filter replaced",
        "Generator damaged and filter replaced",
        "Generator hot (replaced sensor)",
        "Generator sensor faulty, replaced",
        "Generator: replaced brushes",
        "Gearbox replaced",
        "No replacement needed",
        "Generator checked, no replacement",
        "No generator replacement",
        "Generator to be replaced",
        "Generator needs replacing",
        "Generator will be replaced in May",
        "Generator not replaced",
        "Generator wasn't replaced",
        "Generator replacement recommended",
        "Generator replacement planned for June",
        "Generator replacement - cancelled",
        "Generator replacement: not necessary",
        "Generator replacement?",
        "Replace generator if noise returns",
        "Generator repaired instead of replaced",
        "Inspection after generator replacement",
        "After generator replacement, alignment",
        "Crane for generator replacement",
        "Generator replaced last year",
        "Generatorbürsten getauscht",
        "Generator muss getauscht werden",
        "Kein Generatortausch",
        "Sustitución de escobillas del generador",
        "Sensor generador sustituido",
        "Pendiente sustitución del generador",
        "No se sustituye el generador",
        "Gerador não substituído",
        "Génératrice à remplacer",
        "Remplacement du filtre de la génératrice",
        "Generator skal udskiftes",
    ],
    "gearbox": ["Gearbox oil changed", "Oil change", "Ölwechsel Getriebe", "Gearbox oil filter replaced"],
    "generator bearing": ["Generator replaced", "Main bearing replaced", "Generator bearing grease replaced"],
    "pitch": ["Pitch motor replaced", "Pitch battery replaced", "Replaced pitch gearbox"],
}


def test_a_remark_that_says_the_component_was_replaced():
    missed = [
        text
        for part, texts in REPLACEMENTS.items()
        for text in texts
        if read_remark(text).action(part) != "replacement"
    ]
    assert missed == []


def test_a_part_of_it_and_work_that_was_not_done_are_no_replacement():
    taken = [
        text for part, texts in OTHERS.items() for text in texts if read_remark(text).action(part) == "replacement"
    ]
    assert taken == []


def logbook(*remarks, headings="Turbine;Date;Remarks"):
    return headings + "".join(f"\nT1;2024-03-{day:02};{text}" for day, text in enumerate(remarks, 1))


def test_no_remark_is_passed_over_on_its_way_to_being_read():
    rows = [f"{part};{text}" for part, texts in REPLACEMENTS.items() for text in texts]
    content = "Turbine;Date;Component;Remarks" + "".join(f"\nT1;2024-03-14;{row}" for row in rows)
    assert column(read(content, "failures", read_remarks=True), "action") == ["replacement"] * len(rows)


def test_a_missing_component_comes_from_the_remark_and_each_row_so_read_is_shown():
    remarks = "Generator brushes replaced", "Getriebe getauscht", "Generator bearing replaced", "Noise", "Fan broken"
    file = read(logbook(*remarks), "failures", read_remarks=True, fleet={"components": ["GBX"]})
    assert file.records["component", "action"].rows() == [
        ("generator", "repair"),
        ("GBX", "replacement"),
        ("generator_bearing", "replacement"),
        ("unspecified", None),
        ("fan", None),
    ]
    assert [(shown.line, shown.remark, shown.taken) for shown in file.reading.remarks] == [
        (3, remarks[1], ["action", "component"]),
        (4, remarks[2], ["action", "component"]),
        (2, remarks[0], ["action", "component"]),
        (6, remarks[4], ["component"]),
    ]
    assert warnings(file)["components_unspecified"].startswith("Line 5:")


def test_without_the_option_it_asks_and_a_column_of_actions_has_the_last_word():
    content = logbook(
        "fan;;Fan replaced", "fan;repair;Fan replaced", "fan;;Noise", headings="Turbine;Date;Part;Action;Notes"
    )
    file = read(content, "failures")
    assert (column(file, "action"), questions(file)["replacements_in_remarks"].rows) == ([None, "repair", None], 1)
    answered = read(content, "failures", **file.reading.suggested_options)
    assert (column(answered, "action"), answered.reading.questions) == (["replacement", "repair", None], [])
    assert read(content, "failures", action="repair").reading.questions == []


def test_a_column_of_actions_in_free_text_is_read_as_remarks():
    content = logbook(
        "fan;Noise;Replaced the fan", "fan;Noise;Cleaned it", headings="Turbine;Date;Part;Description;Action taken"
    )
    assert column(read(content, "failures", read_remarks=True), "action") == ["replacement", None]
