"""The words of headings in English, German, Spanish, Portuguese, French and Danish, with their abbreviations.

To have another heading recognised, add its word to the entry for what it means. `fields.py` says which meanings
make up each field.
"""

import re
from functools import lru_cache

from windram.ingest.words import Glossary

_GLOSSARY = Glossary(
    {
        # Words that say nothing.
        "": "of the in on at for and per a an is was by or with de del la el los las en y do da dos das em e o du des "
        "le les l d au et der die dem im am und af og i til_den utc gmt local lokal locale cet cest iso original "
        "oprindelig orig t hh mm ss yyyy dd gsrn sap cmms scada",
        # What a row is about.
        "turbine": "turbine turbines wind_turbine wtg wt wec wea wka windenergieanlage windkraftanlage aerogenerador "
        "aero ag turbina aerogerador aeg éolienne aérogénérateur mølle vindmølle turb",
        "asset": "asset station device machine anlage máquina maschine activo ativo actif anlæg maskine aktiv",
        "unit": "unit einheit unidad unidade unité enhed uom",
        "plant": "plant",
        "location": "location loc ubicación localização emplacement lokation placering standort",
        "functional location": "functional_location functional_loc funct_location funct_loc func_loc floc tplnr "
        "technischer_platz techn_platz ubicación_técnica ubicac_técnica ubic_técnica local_de_instalação "
        "local_instalação loc_instalação poste_technique funktionsplads teknisk_plads",
        "site": "site wind_farm farm windpark park parque parque_eólico parc parc_éolien vindmøllepark vindpark",
        "component": "component components comp subsystem sub_assembly assembly komponente bauteil baugruppe "
        "teilsystem componente subsistema conjunto composant sous_système sous_ensemble organe komponent delsystem",
        "part": "part object_part teil objektteil pieza peça pièce elemento reservedel ersatzteil",
        "equipment": "equipment equip eqpt equnr equipo equipamento équipement udstyr betriebsmittel",
        "system": "system sistema système",
        "position": "position pos posición posição",
        # What a cell holds of it.
        "id": "id identifier ident identification identificador identifiant kennung tag ref reference referencia "
        "référence",
        "number": "number no nr num nbr n nummer número numéro nro",
        "name": "name title bezeichnung nombre nome nom navn designation denominación designação betegnelse titel "
        "label",
        "code": "code cod código kode",
        "type": "type typ kind art tipo nature",
        "category": "category cat kategorie categoría catégorie kategori classification",
        "class": "class klasse clase classe",
        "status": "status stat state zustand estado estatus état statut tilstand condition situação mode",
        "severity": "severity level schweregrad severidad severidade gravedad gravité sévérité alvorlighed",
        "flag": "flag indicator kennzeichen",
        "description": "description desc descr beschreibung descripción descrição libellé beskrivelse",
        "text": "text txt texto texte tekst short_text kurztext texto_breve ktext qmtxt summary",
        "remark": "remark remarks comment comments note notes details detail bemerkung kommentar anmerkung "
        "observación observaciones comentario comentarios observação observações obs remarque remarques commentaire "
        "commentaires observation observations bemærkning bemærkninger notas findings",
        "message": "message msg mensaje mensagem besked",
        "cause": "cause reason ursache grund causa motivo raison motif årsag",
        "long": "long lang largo longo",
        "short": "short kurz breve court kort",
        "iec": "iec",
        "sub": "sub",
        "main": "main haupt principal hoved",
        # What happened.
        "event": "event evt ereignis evento événement hændelse log entry record",
        "alarm": "alarm alm alarma alarme alert",
        "failure": "failure failures failed fail fault error err malfunction malfunct malfn damage defect incident "
        "problem störung stör fehler ausfall schaden fallo falla avería incidencia falha avaria panne défaut "
        "défaillance erreur fejl havari skade",
        "breakdown": "breakdown",
        "stop": "stop stops stopped stoppage down outage shutdown stopp stillstand abschaltung parada paro paragem "
        "parado arrêt standsning stoppet",
        "operating": "operating operational betrieb drift",
        "order": "order ord work_order wo job ticket auftrag arbeitsauftrag aufnr orden orden_de_trabajo ot ordem "
        "ordem_de_serviço ordem_de_trabalho os ordre ordre_de_travail bon_de_travail arbejdsordre serviceordre sag",
        "notification": "notification notifictn notif qmnum meldung melde aviso nota avis meddelelse",
        "external": "external ext",
        "order type": "auart",
        "work": "work activity activ task intervention arbeit tätigkeit leistung einsatz trabajo actividad "
        "intervención trabalho atividade intervenção travail travaux activité arbejde aktivitet opgave",
        "maintenance": "maintenance maint mnt service instandhaltung ih wartung mantenimiento mant mtto manutenção "
        "serviço entretien vedligehold vedligeholdelse",
        "pm": "pm",
        "action": "action remedy resolution work_done work_performed maßnahme aktion acción actuación solución ação "
        "acção handling tiltag udbedring",
        "taken": "taken performed durchgeführte realizada réalisée udført",
        "replaced": "replaced replacement exchanged getauscht austausch sustituido substituído remplacé udskiftet",
        "planned": "planned plan scheduled sched geplant geplante planmäßig planificado planificada programado "
        "programada planeado planeada planejado planejada planifié planifiée programmé planlagt",
        "preventive": "preventive preventative prev präventiv vorbeugend preventivo preventiva préventif forebyggende",
        "unplanned": "unplanned unscheduled corrective ungeplant korrektiv no_planificado no_programado correctivo "
        "correctiva corretivo corretiva não_planeado non_planifié correctif curatif uplanlagt afhjælpende",
        "cancelled": "cancelled canceled deleted deletion void storniert löschvormerkung cancelado cancelada anulado "
        "anulada annulé annulée annulleret",
        "staff": "priority prio prioridad prioridade priorité prioritet crew team technician techniker técnico "
        "work_center work_centre work_ctr arbeitsplatz shift quantity qty",
        "user": "user anwender usuario usuário utilisateur bruger",
        # When.
        "date": "date dt day datum fecha data dato dia jour dag termin",
        "time": "time tm zeit uhrzeit uhr hora heure tid klokkeslæt kl time_of_day tiempo tempo temps",
        "date time": "timestamp ts zeitstempel zeitpunkt horodatage tidspunkt tidsstempel marca_de_tiempo when",
        "start": "start started starting begin beginning from since time_on beginn anfang von gekommen kommt inicio "
        "inicial desde comienzo começo début depuis fra startet",
        "detected": "detected occurred occurrence raised activated activation triggered onset set appeared "
        "aufgetreten eintritt detección ocurrencia activación aparición ocorrência deteção detecção ativação "
        "apparition survenue opstået",
        "reported": "reported report created creation entered opened logged gemeldet erfasst erfassung angelegt "
        "erstellt creación apertura criação abertura création déclaration oprettet",
        "end": "end ended ending finish finished to until time_off ende bis gegangen geht fin final hasta fim até "
        "término slut til sluttet",
        "restored": "restored repaired resolved fixed cleared clear reset restart restarted resumed recovered "
        "recovery deactivated gone back_in_service return_to_service returned_to_service back_online behoben "
        "wiederanlauf restablecimiento rearme resolución reparación desactivación reposição resolução reparação "
        "retorno disparition remise_en_service reprise redémarrage rétablissement udbedret genstart afhjulpet",
        "completed": "completed completion complete done abgeschlossen abschluss erledigt fertig finalización "
        "conclusão achèvement afsluttet færdig",
        "closed": "closed close cierre fecho encerramento clôture lukket",
        "actual": "actual act ist real reales reais réel réels réelle faktisk faktiske",
        "basic": "basic bsc bas eck extremo extrema base basis",
        "estimated": "estimated est estimate target targ due budget required req soll previsto prevista prévu "
        "estimado estimé forventet",
        "acknowledged": "acknowledged ack quittiert acquittement kvitteret changed modified updated exported printed",
        "basic start": "gstrp",
        "basic end": "gltrp",
        "failure start date": "ausvn",
        "failure end date": "ausbs",
        "failure start time": "auztv",
        "failure end time": "auztb",
        "zone": "zone tz zeitzone tidszone fuseau",
        # How long.
        "duration": "duration dur length elapsed dauer duración duração durée varighed",
        "stop duration": "downtime time_to_repair ttr ausfallzeit stillstandszeit ausfalldauer indisponibilidad "
        "indisponibilidade indisponibilité nedetid tiempo_de_parada tempo_de_paragem tempo_de_parada temps_d_arrêt",
        "years": "year jahr año ano année år",
        "months": "month monat mes mois måned",
        "days": "days tage días jours dage",
        "hours": "hours hour h hr hrs stunden stunde std horas heures timer",
        "minutes": "minutes minute min mins minuten minutos minuto minutter minut",
        "seconds": "seconds second s sec secs sekunden sekunde sek segundos segundo seg secondes seconde sekunder",
        # How much.
        "cost": "cost costs amount expense kosten betrag coste costes costo costos importe custo custos valor coût "
        "coûts montant omkostning omkostninger udgift udgifter beløb pris",
        "total": "total tot sum gesamt summe totales totais totaux samlet samlede i_alt",
        "repair": "repair reparatur reparation",
        "currency": "eur euro euros usd gbp dkk kr brl r_usd chf sek_kr nok",
        "thousands": "keur teur k_usd k_gbp kdkk tkr tsd thousand thousands meur",
        "power": "power output potencia puissance effekt wirkleistung",
        "rating": "rating rated nominal nameplate capacity nenn capacidad capacidade capacité kapacitet unitaria mærke",
        "rating power": "nennleistung installed_capacity installed_power installierte_leistung potencia_instalada "
        "puissance_installée installeret_effekt",
        "kw": "kw",
        "mw": "mw",
        "energy": "energy kwh mwh production energie energía produktion producción produção",
        "wind": "wind viento vento vent vind",
        "speed": "speed geschwindigkeit velocidad velocidade vitesse hastighed",
        # A turbine's own data.
        "model": "model modell modelo modèle platform",
        "serial": "serial serien serie",
        "commissioned": "commissioned commissioning commission commercial_operation commercial_operations "
        "in_service in_operation start_of_operation operation_start online start_up inbetriebnahme ibn "
        "puesta_en_marcha puesta_en_servicio entrada_en_operación alta comissionamento entrada_em_operação "
        "entrada_em_serviço entrada_em_exploração início_de_operação mise_en_service idriftsættelse idriftsat",
        "connected": "connection connected netzanschluss conexión ligação conexão raccordement nettilslutning "
        "tilslutning",
        "grid": "grid to_grid to_the_grid netz red rede réseau net first erste",
        "installed": "installed installation install erected errichtung instalación instalação opstilling",
        "decommissioned": "decommissioned decommissioning decommission retired retirement dismantled dismantling "
        "disconnection disconnected out_of_service end_of_operation stilllegung endgültige_stilllegung "
        "außerbetriebnahme rückbau baja desmantelamiento desativação descomissionamento desmantelamento "
        "démantèlement mise_hors_service afmeldning afmeldt nedtagning nedtaget",
    }
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_OFFSET = re.compile(r"(?:UTC|GMT) ?[+-][\d:]+", re.IGNORECASE)
_IN_THOUSANDS = re.compile(r"000|\b[kmt] ?(?:eur|usd|gbp|dkk|[€$£])", re.IGNORECASE)
# In brackets, other words are a remark on the form.
_COUNT_IN_BRACKETS = {"days", "hours", "minutes", "seconds", "kw", "mw", "energy", "planned", "estimated", "actual"}
_LONGEST_HEADING = 80


@lru_cache(maxsize=4096)
def meanings(heading: str) -> frozenset[str]:
    """What the heading's words mean. Each word that is not known is in the set too, after a question mark."""
    if len(heading) > _LONGEST_HEADING:
        return frozenset()
    bare = _OFFSET.sub(" ", _BRACKETED.sub(" ", heading))
    # `WTG 1` is a turbine, and no heading for one.
    found = {*_GLOSSARY.read(bare), *(["digits"] if re.search(r"\d", bare) else [])}
    for remark in _BRACKETED.findall(heading):
        if not re.search(r"\w[:/]\w", remark):
            found |= {"days"} if remark == "d" else _COUNT_IN_BRACKETS.intersection(_GLOSSARY.read(remark))
    return frozenset(found | {"thousands"} if "cost" in found and _IN_THOUSANDS.search(heading) else found)
