"""The words in cells whose meaning is known without a mapping. Each function gives None for any other."""

import re
from typing import TypeVar, get_args

from windram.fleet.records import Action, Category, EventCondition
from windram.ingest.cells import word_key
from windram.ingest.words import Glossary, split_words

Meaning = TypeVar("Meaning")


def _index(words: dict[Meaning, str]) -> dict[str, Meaning]:
    return {word_key(word): meaning for meaning, listed in words.items() for word in listed.split()}


_FLAGS = _index(
    {
        True: "true t yes y x 1 wahr ja verdadeiro verdadero vrai vero sim si oui waar sand sant",
        False: "false f no n 0 falsch nein falso faux nao non onwaar nee falsk nej",
    }
)
_FAULT = (
    "fault faulted failure failed error trip tripped breakdown störung stoerung fehler ausfall fallo falla avería "
    "falha avaria erro panne défaut erreur fejl"
)
_SERVICE = "maintenance service wartung mantenimiento manutenção entretien vedligehold vedligeholdelse"
_CONDITIONS: dict[str, EventCondition] = _index(
    {
        "down": f"down stop stopped outage offline unavailable shutdown repair emergencystop manualstop {_FAULT} "
        f"{_SERVICE} stopp stillstand gestoppt notstopp parada parado paro paragem arrêt arrêtée stoppet nødstop",
        "up": "up ok run running operating operation operational inoperation production producing generating normal "
        "online available ready idle standby systemok informational information info warning notice betrieb inbetrieb "
        "produktion bereit warnung hinweis marcha enmarcha operación producción disponible aviso advertencia "
        "información operação emoperação produção disponível informação marche enmarche avertissement drift idrift "
        "klar advarsel",
        "degraded": "degraded curtailment curtailed derated derating partial abregelung drosselung limitación "
        "limitação bridage nedregulering",
        "unknown": "unknown communication nocommunication nodata noinformation unbekannt keinedaten sindatos "
        "sincomunicación semcomunicação inconnu ukendt",
    }
)
# How far the handling of an alarm has come, which says nothing of the turbine.
_HANDLING = _index(
    {
        True: "active inactive cleared reset acknowledged acked unacknowledged open closed resolved aktiv inaktiv "
        "quittiert offen geschlossen activa activo inactiva cerrada abierta ativo fechado aberto actif acquitté "
        "terminé kvitteret afsluttet"
    }
)
_IMPLIED_CATEGORIES: dict[str, Category] = _index({"forced_outage": _FAULT, "scheduled_maintenance": _SERVICE})
_CATEGORIES: dict[str, Category] = {word_key(name): name for name in get_args(Category)} | _index(
    {
        "out_of_environmental_specification": "outofenvironmentalspec iaongen",
        "out_of_electrical_specification": "outofelectricalspec iaongel",
        "planned_corrective_action": "plannedcorrectivemaintenance plannedcorrectiveactions ianopca",
        "scheduled_maintenance": "ianosm",
        "forced_outage": "ianofo",
        "information_unavailable": "iu",
    }
)
_ACTIONS: dict[str, Action] = _index(
    {
        "replacement": "replacement replace replaced exchange exchanged swap swapped renewal renewed austausch tausch "
        "getauscht ausgetauscht ersetzt erneuert wechsel sustitución sustituido sustituida reemplazo reemplazado "
        "cambio substituição substituído substituída troca remplacement remplacé remplacée échange udskiftning "
        "udskiftet",
        "repair": "repair repaired fix fixed reset adjust adjusted adjustment reparatur repariert instandsetzung "
        "reparación reparado reparada ajuste reparação reparo réparation réparé réparée réglage repareret justering",
    }
)
_QUALIFIER = re.compile(r"^((?:un)?(?:planned|scheduled)|preventive|preventative|corrective)[ _-]", re.IGNORECASE)
# `planned` and `unplanned` say so outright. The others name work that is one or the other by its nature.
_WORK_TYPES = Glossary(
    {
        "planned": "planned scheduled preventive preventative predictive geplant geplante planmäßig planmäßige "
        "präventiv präventive vorbeugend vorbeugende preventivo preventiva predictivo preditiva preditivo programado "
        "programada planificado planificada planeado planeada planejado planejada préventif préventive planifié "
        "planifiée programmé programmée systématique forebyggende planlagt",
        "unplanned": "unplanned unscheduled corrective reactive ungeplant ungeplante außerplanmäßig korrektiv "
        "korrektive correctivo correctiva corretivo corretiva correctif curatif curative afhjælpende uplanlagt "
        "korrigerende",
        "routine": "pm pdm cbm inspection routine periodic annual condition_based calibration lubrication retrofit "
        "upgrade wartung inspektion prüfung inspección revisión inspeção inspecção revisão eftersyn",
        "fault": "cm em emergency breakdown failure fault troubleshooting störung entstörung instandsetzung ausfall "
        "avería fallo emergencia avaria falha panne dépannage urgence fejl fejlretning havari akut",
        "not": "not non no nicht não ikke un",
        "": "maintenance work order service mantenimiento manutenção instandhaltung vedligehold vedligeholdelse",
    }
)
_ORDER_STATUSES = Glossary(
    {
        "cancelled": "dlfl dlt ncmp cancel cancelled canceled canc deleted void voided rejected withdrawn duplicate "
        "not_carried_out not_performed not_executed lövm lökz storniert storno gelöscht abgelehnt nicht_durchgeführt "
        "ptbo neje cancelado cancelada anulado anulada rechazado rechazada no_ejecutado no_ejecutada mrel rejeitado "
        "não_executado não_executada annulé annulée supprimé rejeté non_réalisé annulleret aflyst afvist slettet "
        "ikke_udført",
        "usual": "crtd rel teco clsd cnf pcnf osno nopr noco wappr appr wsch wmatl inprg comp close closed complete "
        "completed done finished resolved fixed repaired open new created released approved scheduled pending "
        "waiting hold in_progress eröf frei tabg abgs rück offen erledigt abgeschlossen geschlossen in_arbeit abie "
        "lib ctec cerr noti abierto abierta cerrado cerrada finalizado finalizada terminado terminada completado "
        "completada pendiente en_curso aber ente ence aberto aberta fechado fechada concluído concluída encerrado "
        "encerrada ouvert ouverte terminé terminée clôturé clôturée clos fermé tclo en_cours réalisé åben lukket "
        "afsluttet udført færdig i_gang",
    }
)
# Categories in which the turbine is not stopped.
RUNNING: dict[str, EventCondition] = {
    "full_performance": "up",
    "partial_performance": "degraded",
    "information_unavailable": "unknown",
}


def flag(text: str) -> bool | None:
    return _FLAGS.get(word_key(text.removesuffix(".0")))


def condition(status: str) -> EventCondition | None:
    return _CONDITIONS.get(word_key(status))


def is_handling(status: str) -> bool:
    return word_key(status) in _HANDLING


def stop_condition(stop_category: str) -> EventCondition:
    """Any stop category is a stop, except one that says there is none."""
    return "up" if word_key(stop_category) in ("ok", "nostop") or flag(stop_category) is False else "down"


def category(text: str) -> Category | None:
    return _CATEGORIES.get(word_key(text))


def implied_category(status: str) -> Category | None:
    """A status that starts with `fault` or `maintenance` says why the turbine stopped."""
    return _IMPLIED_CATEGORIES.get(word_key(re.split(r"[\W_]", status, maxsplit=1)[0]))


def action(text: str) -> Action | None:
    return _ACTIONS.get(word_key(_QUALIFIER.sub("", text)))


def planned_in_action(text: str) -> bool | None:
    """What an action such as `Preventive replacement` says of planning."""
    return planned_work(found[1]) if (found := _QUALIFIER.match(text)) else None


def planned_work(work_type: str, *, outright: bool = False) -> bool | None:
    """Whether a work type is planned. `PM02` is a company's own code, and `planned corrective` may be either.

    With `outright`, only words such as `preventive` count, which mean the same under any heading.
    """
    words = _WORK_TYPES.read(re.sub(r"\b[^\W\d_]{1,4}[-_ ]?\d\w*", " ", work_type[:100]))
    pairs = list(zip(["", *words], words, strict=False))
    said = {(word == "planned") != (before == "not") for before, word in pairs if word in ("planned", "unplanned")}
    if not (said or outright or "not" in words):
        said = {word == "routine" for word in words if word in ("routine", "fault")}
    return said.pop() if len(said) == 1 else None


def cancelled(order_status: str) -> bool | None:
    """Whether the order was never carried out. SAP gives a list of statuses, of which any one may say so."""
    if split_words(order_status) == ["can"]:
        return True
    words = _ORDER_STATUSES.read(order_status[:200])
    return True if "cancelled" in words else False if "usual" in words else None
