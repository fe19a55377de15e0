"""Decides which column holds which field, by the words of its heading and by its cells."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from windram.ingest.layout.columns import Found, Headings
from windram.ingest.layout.fields import DURATIONS, FORMS, REQUIRED, TIMES, FieldForms, Form
from windram.ingest.layout.fixed_spellings import TYPE_SPELLINGS
from windram.ingest.layout.samples import Content, Samples
from windram.schemas.import_options import ImportField, ImportKind

Fields = dict[ImportField, Found]

# Cells that show a column to be this field rather than a rival's.
TELLING: dict[ImportField, Content] = {"turbine": "turbines", "name": "turbines", "component": "parts"}
# Cells that show a heading to mean something else, unless they are also what the field should hold.
_CONTRARY: dict[ImportField, tuple[Content, ...]] = {
    "turbine": ("parts",),
    "ended_at": ("flags",),
    "restored_at": ("flags", "words"),
    "decommissioned_at": ("flags",),
    "condition": ("handling",),
    "action": ("work_types", "flags"),
    "planned": ("actions", "moments"),
    "external_id": ("moments",),
}
# These hold a company's own codes as often as words that we know.
_ANY_CELLS: list[ImportField] = ["action", "planned", "stop_category"]
_OF_TIME = {"date", "time", "hours"}


def count_fields(headings: Headings, kind: ImportKind) -> int:
    """How many fields the headings might name, were the cells to agree."""
    named = {words for words in headings.meanings if not all(word.startswith("?") for word in words)}
    fields = FORMS[kind].values()
    return sum(any(form.rank(words) for field in fields for form in field.forms) for words in named)


@dataclass
class Recognition:
    headings: Headings
    samples: Samples
    kind: ImportKind
    # The required fields that an option or a rule gives.
    supplied: set[ImportField]
    found: Fields = field(default_factory=dict)

    def complete(self, mapped: Fields, spelt: Fields) -> Fields:
        """Adds to the mapped fields those of `spelt` that the cells do not contradict, then those that words name."""
        if self._misses_the_start(spelt):
            spelt = {name: columns for name, columns in spelt.items() if name not in TIMES}
        self.found = mapped | {
            name: columns
            for name, columns in spelt.items()
            if name in REQUIRED[self.kind] or not self._contradicted(name, columns.places[0])
        }
        for name, forms in FORMS[self.kind].items():
            if name not in self.found and (columns := self._best(name, forms)):
                self.found[name] = columns
            if name in TIMES and name in self.found and name not in mapped:
                self.found[name] = self._with_time_of_day(self.found[name])
        if self.kind == "failures":
            self._by_cells_alone()
        return {name: self.found[name] for name in FORMS[self.kind] if name in self.found and self.found[name].places}

    def _misses_the_start(self, spelt: Fields) -> bool:
        """As in `Date, Stop time, Restart time`, where the fixed spellings take the date alone for an event's start."""
        places = spelt["started_at"].places if "started_at" in spelt else []
        if len(places) != 1 or self.headings.meanings[places[0]] != {"date"}:
            return False
        taken = {place for columns in spelt.values() for place in columns.places}
        return self.samples.hold(places[0], "dates") and any(
            place not in taken
            and words & {"start", "detected", "restored"}
            and self.samples.hold(place, "clocks", "moments")
            for place, words in enumerate(self.headings.meanings)
        )

    def _free(self) -> list[int]:
        taken = {place for columns in self.found.values() for place in columns.all_places}
        return [place for place, name in enumerate(self.headings.names) if name and place not in taken]

    def _contradicted(self, name: ImportField, place: int) -> bool:
        if not self.samples.hold(place, *_CONTRARY.get(name, ())):
            return False
        if name in ("restored_at", "action"):
            return not self.samples.share(place, FORMS[self.kind][name].contents[0])
        # Zeros among ends stand for no date, and leave the column what it is.
        return name not in ("ended_at", "decommissioned_at") or set(self.samples.cells(place)) != {"0"}

    def _best(self, name: ImportField, forms: FieldForms) -> Found | None:
        if name in DURATIONS and any(other in self.found for other in DURATIONS):
            return None
        best = min(self._candidates(name, forms), default=None)
        if best is None:
            return None
        guessed, place = best[0], best[-1]
        known_type = name in ("action", "planned") and self.headings.is_spelt(place, TYPE_SPELLINGS)
        return Found([place], "recognised", self._stand_in(name, place), by_words=not known_type, guessed=guessed)

    def _candidates(self, name: ImportField, forms: FieldForms) -> Iterator[tuple[bool, bool, bool, int, object, int]]:
        """For each column that may be the field, a key that sorts the likeliest first and ends with its place."""
        for place in self._free():
            words = self.headings.meanings[place]
            for order, form in enumerate(forms.forms):
                if (rank := form.rank(words)) is None or not self._stands_beside(form):
                    continue
                guessed = any(word.startswith("?") for word in words)
                fits = self._fits(place, forms, form, surely=guessed)
                if name == "external_id" and self._are_codes(place):
                    continue
                if name in REQUIRED[self.kind] and words & _OF_TIME and not (guessed or self.samples.cells(place)):
                    # An export with no rows.
                    fits = True
                telling = name in TELLING and self.samples.hold(place, TELLING[name])
                if guessed and not (forms.loose and fits and (telling or name not in TELLING or len(rank) > 1)):
                    continue
                if (guessed or form.needs_cells) and (not fits or name in self.supplied):
                    continue
                if (fits or self._takes_any_cells(name)) and not self._contradicted(name, place):
                    yield guessed, not fits, not (telling or order == 0) and name in TELLING, order, rank, place

    def _are_codes(self, place: int) -> bool:
        """As under `Job code`. Taken for ids, they would make one record of many."""
        words, samples = self.headings.meanings[place], self.samples
        is_short = max(map(len, samples.cells(place)), default=0) < 5
        return not words & {"number", "id"} and (samples.repeat(place) or ("code" in words and is_short))

    def _stands_beside(self, form: Form) -> bool:
        return not form.beside or any(form.beside in words for words in self.headings.meanings)

    def _fits(self, place: int, forms: FieldForms, form: Form, *, surely: bool) -> bool:
        words, contents = self.headings.meanings[place], forms.contents
        if "moments" in contents and (words & _OF_TIME or not form.needs_cells):
            contents = (*contents, "counted_moments")
        if "work_types" in contents and words & {"type", "class", "category"}:
            # Under such a heading, `1` is a code rather than a yes.
            contents = ("work_types",)
        if form.needs_cells or surely:
            return self.samples.hold(place, *contents)
        return not self.samples.cells(place) or any(self.samples.share(place, content) for content in contents)

    def _takes_any_cells(self, name: ImportField) -> bool:
        has_ends = any(other in self.found for other in ("ended_at", *DURATIONS))
        return name in REQUIRED[self.kind] or name in _ANY_CELLS or (name == "condition" and not has_ends)

    def _stand_in(self, name: ImportField, place: int) -> int | None:
        """A list of notifications and orders may give only the order for some rows."""
        if name != "external_id" or "notification" not in self.headings.meanings[place]:
            return None
        orders = (other for other in self._free() if self.headings.meanings[other] - {"number", "id"} == {"order"})
        return next(orders, None)

    def _with_time_of_day(self, columns: Found) -> Found:
        """Joins a column of dates and the column of their times of day."""
        if len(columns.places) != 1:
            return columns
        place, meanings = columns.places[0], self.headings.meanings
        role = meanings[place] - _OF_TIME
        alike = [other for other in self._free() if meanings[other] - _OF_TIME == role]
        if self.samples.hold(place, "clocks"):
            dates = [other for other in alike if self.samples.hold(other, "moments", "counted_moments")]
            return replace(columns, places=[*dates[:1], place])
        if self.samples.cells(place) and not self.samples.hold(place, "dates", "counted_moments"):
            return columns
        if not role and (clock := self._hour_and_minute()):
            return replace(columns, places=[place, *clock])
        times = [other for other in alike if meanings[other] & _OF_TIME == {"time"}]
        times += [other for other in alike if role and self.samples.hold(other, "clocks")]
        if place + 1 in self._free() and self.samples.hold(place + 1, "clocks"):
            words = meanings[place + 1]
            times += [place + 1] if words - {"time"} <= role and (words & role or "time" in words) else []
        return replace(columns, places=[place, *times[:1]])

    def _hour_and_minute(self) -> list[int]:
        places = {self.headings.meanings[place]: place for place in reversed(self._free())}
        hour, minute, second = (places.get(frozenset([unit])) for unit in ("hours", "minutes", "seconds"))
        hour = places.get(frozenset(["time"])) if hour is None else hour
        if hour is None or minute != hour + 1:
            return []
        return [hour, minute] if second is None else [hour, minute, second]

    def _by_cells_alone(self) -> None:
        """Words such as `Preventive` and `Gearbox` explain themselves under any heading."""
        wanted: dict[ImportField, Content] = {"planned": "plain_work_types", "component": "parts"}
        for name, content in wanted.items():
            held = self.found.get(name)
            if held and not (held.by_words and self._says_nothing(name, held.places[0])):
                continue
            places = [place for place in self._free() if self.samples.hold(place, content)]
            if places and name not in self.supplied:
                self.found[name] = Found(places[:1], "recognised", by_words=True)

    def _says_nothing(self, name: ImportField, place: int) -> bool:
        return not self.samples.hold(place, *FORMS[self.kind][name].contents)
