"""The names of a turbine's parts in six languages, and the other words of a technician's remarks."""

from functools import lru_cache

from windram.ingest.words import Glossary

# Parts that have a life of their own, by the name that a record gets. Each may contain those after it.
_MAJOR = {
    "tower": "tower turm torre tårn",
    "gearbox": "gearbox gearboxes gear_box gbx gear getriebe multiplicadora multiplicador caja_multiplicadora "
    "caixa_multiplicadora caixa_de_engrenagens caixa_de_velocidades multiplicateur gearkasse",
    "generator": "generator gen generador gerador génératrice générateur alternateur",
    "transformer": "transformer trafo transformator transformador transformateur",
    "converter": "converter inverter frequency_converter power_converter umrichter frequenzumrichter wechselrichter "
    "convertidor conversor inversor convertisseur onduleur konverter omformer frekvensomformer",
    "hub": "hub nabe buje cubo moyeu nav",
    "blade": "blade rotor_blade blatt blätter rotorblatt rotorblätter pala pá pale vinge",
    "pitch": "pitch blattverstellung calage",
    "yaw": "yaw azimut azimuth windnachführung orientación orientação orientation krøje",
    "hydraulics": "hydraulics hydraulic hydraulik hidráulico hidráulica hydraulique hydraulisk",
    "brake": "brake bremse freno travão freio frein",
    "controller": "controller plc steuerung controlador automate styring",
    "main_shaft": "main_shaft hauptwelle rotorwelle eje_principal veio_principal arbre_principal hovedaksel",
    "main_bearing": "main_bearing main_shaft_bearing hauptlager rotorlager rodamiento_principal cojinete_principal "
    "rolamento_principal roulement_principal palier_principal hovedleje",
}
# Parts of those parts. To replace one repairs the whole.
_MINOR = {
    "bearing": "bearing brg lager rodamiento cojinete rolamento chumaceira roulement palier leje",
    "motor": "motor drive antrieb moteur",
    "pump": "pump pumpe bomba pompe",
    "sensor": "sensor pt probe encoder fühler geber sonda capteur sonde føler",
    "anemometer": "anemometer anemómetro anémomètre",
    "filter": "filter filtro filtre",
    "brush": "brush brushes bürste kohlebürste escobilla escova balai børste kul",
    "slip_ring": "slip_ring schleifring anillo_rozante collecteur slæbering",
    "fan": "fan lüfter ventilador ventilateur blæser ventilator",
    "oil": "oil öl aceite óleo huile olie",
    "battery": "battery batteries batterie akku batería bateria batteri",
    "fuse": "fuse sicherung fusible fusível sikring",
    "valve": "valve ventil válvula vanne",
    "hose": "hose schlauch manguera latiguillo mangueira flexible slange",
    "cable": "cable kabel cabo",
    "coupling": "coupling kupplung acoplamiento acoplamento accouplement kobling",
    "accumulator": "accumulator druckspeicher acumulador accumulateur akkumulator",
    "cylinder": "cylinder zylinder cilindro vérin",
}
MAJOR_PARTS, MINOR_PARTS = list(_MAJOR), list(_MINOR)
PARTS = [*MAJOR_PARTS, *MINOR_PARTS]


def _with_plurals(words: str) -> str:
    return " ".join(
        {word + ending for word in words.split() for ending in ("", "s", "es")[: 3 if len(word) > 4 else 2]}
    )


GLOSSARY = Glossary(
    {
        **{part: _with_plurals(words) for part, words in (_MAJOR | _MINOR).items()},
        # Words that do not change which part is meant.
        "": "the a an of its it was were is are has have had been got both all one two three whole entire complete "
        "completely completed done full fully successfully carried_out performed also then today yesterday finally "
        "we they technician technicians tech crew team contractor oem service "
        "system unit group assembly set nr b c x wtg turbine de nde der die das den des ein eine wurde wurden ist "
        "komplett komplette kompletter erfolgt durchgeführt anlage gruppe el la los las del se ha han fue sido un una "
        "completo completa sistema grupo realizado realizada o os as do da dos foi foram um uma le les l du d une été "
        "complet système groupe effectué er blev blevet af hele udført mce major_component",
        "new": "new spare refurbished neu neue neuer neues nuevo nueva novo nova neuf neuve nouveau nouvelle ny nyt",
        "damaged": "damaged damage failed failure faulty defective defect broken worn cracked burnt burned burnt_out "
        "seized old defekt defekte defekter defektes schaden beschädigt ausgefallen dañado dañada averiado averiada "
        "roto rota danificado danificada avariado avariada défectueux défectueuse endommagé endommagée hs skadet",
        "replaced": "replaced replace replacing replacement replacements repl rpl rplcd exchanged exchange swapped "
        "swap swapped_out swap_out changed change changed_out change_out renewed renew renewal getauscht ausgetauscht "
        "tausch tauschen austausch austauschen ersetzt ersetzen gewechselt ausgewechselt wechsel wechseln erneuert "
        "erneuern erneuerung sustituido sustituida sustituidos sustituidas sustitución sustituir sustituye sustituyó "
        "reemplazado reemplazada reemplazo reemplazar reemplaza cambiado cambiada cambiados cambio cambiar cambia "
        "substituído substituída substituídos substituídas substituição substituir trocado trocada trocados troca "
        "trocar remplacé remplacée remplacés remplacées remplacement remplacer changée changés changement changer "
        "échangé udskiftet udskiftning udskift udskifte udskiftede skiftet skift",
        "installed": "installed fitted mounted eingebaut montiert instalado instalada montado installé installée "
        "monteret installeret",
        "repaired": "repaired repair repariert reparatur reparado reparada reparación reparação réparé réparée "
        "réparation repareret",
        "not": "not never without cannot t nor instead_of rather_than avoided unnecessary nicht kein keine keinen ohne "
        "statt sin ni não sem non pas_de ne n sans aucun ikke ingen uden",
        # `Not`, but in Portuguese `in the`, and before a digit `number`.
        "no": "no",
        # Words of work that was only meant, or that was done at another time.
        "meant": "to_be be will shall should must may might could would if whether need needs needed require requires "
        "required necessary recommend recommended advised consider proposed suggested pending awaiting waiting "
        "postponed deferred cancelled canceled aborted quote quotation ordered request requested prepare preparation "
        "possible due_for next soon tomorrow later tbd previously previous earlier ago last recently zu werden wird "
        "muss müssen soll sollte nötig notwendig erforderlich empfohlen ausstehend verschoben storniert angebot "
        "auszutauschen pendiente necesario necesaria necesita requiere recomienda recomendado debe será previsto "
        "prevista aplazado cancelado cancelada pendente necessário necessária necessita recomendada deve ser adiada "
        "prévoir prévu prévue nécessaire doit sera recommandé attente reporté annulé skal bør udskiftes nødvendig "
        "anbefales afventer udskudt aflyst",
        "planned": "planned scheduled geplant geplanter programado programada planificado planeada planifié planlagt",
        "preventive": "preventive preventative proactive corrective unplanned preventivo preventiva préventif",
        "to": "to",
        "and": "and plus und sowie y e et og",
        # What follows says where, when, why or with what.
        "where": "in on at im am an_der bei en na em dans sur i",
        "why": "due_to because because_of after following since before for from with by under during wegen nach "
        "aufgrund durch mit für vor por tras después debido con para após devido com suite_à après pour avec par "
        "pga efter grundet med",
    }
)
# Every word of work holds one of these.
WORK_STEMS = sorted(
    {word[:5] for meaning in ("replaced", "repaired", "installed") for word in GLOSSARY.words_for(meaning)}
)


@lru_cache(maxsize=4096)
def part_words(component: str) -> tuple[str, ...]:
    """What a component's name means: `GENERATOR_BEARING` and `Generatorlager` both give generator, bearing."""
    return tuple(GLOSSARY.read(component))


def names_a_part(text: str) -> bool:
    words = part_words(text[:200])
    return 0 < len(words) <= 3 and set(words) <= set(PARTS)
