"""What a heading in a file of production says: the quantity, its unit, and perhaps a turbine."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from windram.schemas.import_options import PowerUnit

Quantity = Literal["power", "wind_speed", "potential_power"]

_WORD = re.compile(r"(?i:[kmg]wh?(?![a-z])|m/s(?![a-z])|km/h)|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")


def _words(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


_POWER = _words(
    "power pwr pow p patv activepower output leistung wirkleistung potencia puissance effekt effect vermogen"
)
_ENERGY = _words(
    "energy production prod produced generation generated yield export energie energia ertrag erzeugung produktion "
    "produccion producao generacion geracao energi"
)
_POTENTIAL = _words(
    "potential possible psble available avail theoretical expected estimated mogliche moglich verfugbare theoretische "
    "potenzielle teorica disponible disponivel potencial posible theorique potentielle mulig tilgaengelig teoretisk"
)
_WIND = _words("wind viento vento vent vind")
_SPEED = _words("speed spd sp velocity vel geschwindigkeit velocidad velocidade vitesse hastighed m/s")
_WIND_SPEED = _words("windspeed ws wspd wsp windgeschwindigkeit vindhastighed")
# The usual company of a quantity's name, which tells nothing of a turbine.
_PLAIN = _words(
    "active act actual real mean avg average ave av net total grid grd lv ac nacelle nac amb ambient hub measured wtc "
    "curve cascading mittel mittelwert media medio moyenne moy middel activa ativa aktiv de del do du la in value "
    "minute minutes hourly"
)
# Another quantity, or another statistic of it.
_OTHER = _words(
    "reactive react apparent factor cos q kvar kva blind blindleistung scheinleistung reactiva reativa reaktiv std "
    "stddev stdev sd dev deviation min max minimum maximum setpoint set limit reference ref demand lost loss losses "
    "counter cumulative meter zahlerstand import consumption consumed rated nominal nennleistung curtailment "
    "curtailed budget forecast dir direction richtung temp temperature rpm rotor pitch frequency price status "
    "availability count turbulence"
)
_UNITS: dict[str, PowerUnit] = {"kw": "kw", "mw": "mw", "w": "w", "kwh": "kwh", "mwh": "mwh"}
_METRES_A_SECOND = {"m/s": 1.0, "ms": 1.0, "km/h": 1 / 3.6, "kmh": 1 / 3.6, "mph": 0.44704, "knots": 0.514444}
_VOCABULARY = _POWER | _ENERGY | _POTENTIAL | _WIND | _SPEED | _WIND_SPEED | _PLAIN | {*_UNITS, *_METRES_A_SECOND}

_TURBINE = _words(
    "turbine turbines turb windturbine wtg wt wec wea unit asset station device machine anlage aerogenerador "
    "aerogerador turbina eolienne molle vindmolle turbinename turbineid"
)
_LABEL = _words("name id nr no number code title wind nombre nome nom navn nummer bezeichnung")
_DATE = _words("date day datum fecha data dato jour")
_CLOCK = _words("time hour clock uhrzeit zeit hora heure tid klokkeslaet tmstamp")
_MOMENT = _words(
    "timestamp stamp datetime ts zeitstempel zeitpunkt horodatage horodate tidspunkt tidsstempel period interval utc "
    "start started begin from beginn von inicio debut"
)
_END = _words("end ended ending to until ende bis fin fim slut")
_SITE = _words("total totals sum summe gesamt farm park plant site all mast met average")
_KNOWN = _VOCABULARY | _OTHER | _TURBINE | _LABEL | _DATE | _CLOCK | _MOMENT | _END
_LONGEST_WORD = max(map(len, _KNOWN))


@dataclass(frozen=True)
class Heading:
    text: str
    words: tuple[str, ...]

    @classmethod
    def of(cls, text: str) -> "Heading":
        return cls(text, tuple(part for word in _WORD.findall(_without_accents(text)) for part in _parts(word.lower())))

    def _has(self, words: frozenset[str]) -> bool:
        return not words.isdisjoint(self.words)

    @property
    def quantity(self) -> Quantity | None:
        words = re.sub(r"\b\d+ min\b", "", " ".join(self.words)).split()
        if not _OTHER.isdisjoint(words) or self.names_turbine:
            return None
        if self._has(_WIND_SPEED) or (self._has(_WIND) and self._has(_SPEED)):
            return "wind_speed"
        if self._has(_POTENTIAL):
            is_power = self._has(_POWER | _ENERGY) or self.unit or self.words[0].startswith("poten")
            return "potential_power" if is_power else None
        if self._has(_POWER | _ENERGY) or self.unit:
            return "power"
        return "wind_speed" if self._has(_WIND) and not self.turbine else None

    @property
    def unit(self) -> PowerUnit | None:
        # A lone W may be part of a turbine's name.
        is_watts = re.search(r"[(\[]\s*W\s*[)\]]|[ _]W$", self.text, re.IGNORECASE)
        return next(
            (_UNITS[word] for word in reversed(self.words) if word in _UNITS and (word != "w" or is_watts)), None
        )

    @property
    def is_energy(self) -> bool:
        return self.unit in ("kwh", "mwh") or (not self.unit and self._has(_ENERGY) and not self._has(_POWER))

    @property
    def metres_a_second(self) -> float:
        """What one of its units of speed is."""
        return next((_METRES_A_SECOND[word] for word in self.words if word in _METRES_A_SECOND), 1.0)

    @property
    def doubt(self) -> tuple[bool, bool, int]:
        """The heading with the least is the likeliest: a mean power before an energy, and then the plainest."""
        return self.is_energy, "cascading" not in self.words, sum(word not in _VOCABULARY for word in self.words)

    @property
    def turbine(self) -> str:
        """What is left without the quantity and the unit: `WTG 01` of `WTG 01 - Power (kW)`."""
        text = re.sub(r"(?i)\b\d+[- ]?min\w*", "", unicodedata.normalize("NFC", self.text))
        found = list(_WORD.finditer(_without_accents(text)))
        # A single letter beside a number, as in P1, is part of a name.
        own = [
            word
            for word in found
            if not _VOCABULARY.issuperset(_parts(word[0].lower()))
            or (len(word[0]) <= 2 and text[word.end() :][:1].isdigit())
        ]
        return text[own[0].start() : own[-1].end()] if own else ""

    @property
    def is_of_site(self) -> bool:
        return self._has(_SITE) and not any(word.isdigit() for word in self.words)

    @property
    def names_turbine(self) -> bool:
        return (self._has(_TURBINE) and set(self.words) <= _TURBINE | _LABEL) or self.words in (("name",), ("id",))

    @property
    def is_time(self) -> bool:
        return self._has(_DATE | _CLOCK | _MOMENT | _END) and not self._has(_words("zone minutes availability"))

    @property
    def is_clock_alone(self) -> bool:
        return self._has(_CLOCK) and not self._has(_DATE | _words("stamp timestamp"))

    @property
    def is_date_alone(self) -> bool:
        return self._has(_DATE) and not self._has(_CLOCK | _words("stamp timestamp"))

    @property
    def marks_end(self) -> bool:
        return self._has(_END)


@lru_cache(4096)
def _parts(word: str) -> tuple[str, ...]:
    """The known words that are run together in one, as in ACTIVEPOWERMEAN; else the word itself."""
    if word in _KNOWN:
        return (word,)
    for cut in range(min(len(word) - 2, _LONGEST_WORD), 2, -1):
        if word[:cut] in _KNOWN and _KNOWN.issuperset(rest := _parts(word[cut:])):
            return word[:cut], *rest
    return (word,)


def _without_accents(text: str) -> str:
    """One plain letter for each letter, so that places in the text stay as they are."""
    return "".join(unicodedata.normalize("NFKD", letter)[0] for letter in text.replace("ø", "o").replace("Ø", "O"))
