"""Reads from a technician's remark whether a component was replaced, and which.

A false replacement cuts a life short, so a remark counts only where every word of what was replaced is a word of the
component. `Gearbox oil changed` is therefore a repair, whether or not the word `oil` is known.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, takewhile

from windram.fleet.records import Action
from windram.ingest.values.parts import GLOSSARY, MAJOR_PARTS, MINOR_PARTS, PARTS, part_words

_CLAUSE_END = re.compile(
    r"(?<!\b[gG]en)(?<!\b[rR]epl)(?<!\b[nN][or])\.(?!\d)|[,;:!()\[\]\n]| [-–>]+ |\b(?:but|aber|pero|mas|mais|men)\b"
)
# `À remplacer`, `por sustituir`, `a substituir`: yet to be done.
_TO_DO = re.compile(
    r"\b(?:[aà]|por|para)(?= (?:remplacer|changer|sustituir|cambiar|reemplazar|substituir|trocar)\b)", re.IGNORECASE
)
_NUMBERED = re.compile(r"\bno\.? ?(?=\d)|\b[a-z]{1,3}-?\d{1,3}\b(?<!pt100)", re.IGNORECASE)
_PREPOSITIONS = ("where", "why", "to", "no")
_OF_ANY_PART = ("new", "damaged", "preventive", "planned")
_LONGEST_REMARK = 2000

Words = list[str]


@dataclass(frozen=True)
class Remark:
    # Each thing that was replaced, as the meanings of its words. An empty one is whatever the record is about.
    replaced: list[Words]
    # Whether it speaks of a repair or a replacement at all, if only to deny it.
    speaks_of_work: bool
    # The parts that each clause names.
    parts: list[Words]

    def action(self, component: str) -> Action | None:
        own = [word for word in part_words(component) if word not in _OF_ANY_PART]
        if any(_is_component(thing, own) for thing in self.replaced):
            return "replacement"
        return "repair" if self.speaks_of_work else None

    def component(self) -> Words:
        """The part that was replaced, else the first large one that is named, else the first small one."""
        for thing in self.replaced:
            if thing and set(thing) <= set(PARTS) and (whole := _with_a_life(thing)) and set(whole) == set(thing):
                return whole
        named = [*filter(None, map(_with_a_life, self.parts)), *filter(None, self.parts)]
        return named[0][: 2 if named[0][0] in MAJOR_PARTS else 1] if named else []


def read_remark(text: str) -> Remark:
    # Without its accent, the Danish `på` would be the Portuguese for a blade.
    text = text[:_LONGEST_REMARK].replace("&", " and ").replace(" på ", " on ")
    text = _NUMBERED.sub(" ", _TO_DO.sub("must", text))
    clauses = [words for clause in _CLAUSE_END.split(text.replace("?", " if,")) if (words := GLOSSARY.read(clause))]
    replaced: list[Words] = []
    for place, clause in enumerate(clauses):
        following = clauses[place + 1] if place + 1 < len(clauses) else []
        # As in `Gearbox replacement: not needed`.
        if following and set(following) <= {"not", "no", "meant", "planned"}:
            continue
        for thing in _replaced_in(clause):
            replaced += [thing] if thing else _referred_to(clauses, place)
    every_word = [word for clause in clauses for word in clause]
    speaks_of_work = bool(replaced) or "replaced" in every_word or "repaired" in every_word
    return Remark(replaced, speaks_of_work, [[word for word in clause if word in PARTS] for clause in clauses])


def _replaced_in(clause: Words) -> Iterator[Words]:
    """What stands after each verb, or else before it."""
    phrases = [list(words) for is_and, words in groupby(clause, lambda word: word == "and") if not is_and]
    for place, phrase in enumerate(phrases):
        verbs = ("replaced", "installed") if "new" in phrase else ("replaced",)
        verb = next((index for index, word in enumerate(phrase) if word in verbs), None)
        if verb is None:
            continue
        before, after = phrase[:verb], [word for word in phrase[verb + 1 :] if word not in verbs]
        # What follows `because` or `after` gives the cause, and may well say that something was not so.
        statement = [*before, *takewhile(lambda word: word != "why", after)]
        denied = "no" in before[:1] + before[-1:] or "to" in before[-1:] or "planned" in _up_to_preposition(after)[-1:]
        if denied or "not" in statement or "meant" in statement:
            continue
        if _thing(after):
            # In `oil change gearbox`, both sides of the verb name it.
            after = [*_thing(before), *after]
            yield from filter(None, _listed([after, *takewhile(_is_bare, phrases[place + 1 :])]))
        elif _thing(before):
            earlier = list(takewhile(_is_bare, reversed(phrases[:place])))
            yield from filter(None, _listed([*reversed(earlier), before]))
        elif not set(before) & set(_PREPOSITIONS):
            # As in `Gearbox damaged and replaced`.
            yield _thing(phrases[place - 1]) if place else []


def _up_to_preposition(words: Words) -> Words:
    return list(takewhile(lambda word: word not in _PREPOSITIONS, words))


def _thing(words: Words) -> Words:
    """The words that name a thing. `Bearing in generator` is a generator's bearing."""
    head = _up_to_preposition(words)
    thing = [word for word in head if word not in _OF_ANY_PART]
    if thing and words[len(head) : len(head) + 1] in (["where"], ["no"]) and not set(thing) & set(MAJOR_PARTS):
        return [*(word for word in _up_to_preposition(words[len(head) + 1 :]) if word in MAJOR_PARTS), *thing]
    return thing


def _is_bare(phrase: Words) -> bool:
    return all(word in PARTS or word.startswith("?") for word in phrase)


def _listed(phrases: list[Words]) -> list[Words]:
    """In `generator and gearbox sensors`, the last word may belong to both."""
    things = list(map(_thing, phrases))
    if len(things) == 1:
        return things
    if any(set(thing) & set(MAJOR_PARTS) and not set(thing) <= set(MAJOR_PARTS) for thing in things):
        return [thing for thing in things if not set(thing) <= set(MAJOR_PARTS)]
    return things


def _referred_to(clauses: list[Words], place: int) -> list[Words]:
    """What a lone `replaced` is about: the thing in the clause before it, or after it."""
    neighbours = [*clauses[:place][-1:], *clauses[place + 1 : place + 2]]
    if not neighbours:
        return [[]]
    return [] if {"not", "no", "meant"} & set(neighbours[0]) else [_thing(neighbours[0])]


def _is_component(thing: Words, component: Words) -> bool:
    if not thing:
        return True
    if not component:
        return False
    smallest = max(component, key=lambda word: PARTS.index(word) if word in PARTS else len(PARTS))
    others = set(thing) - set(component)
    # A `temperature sensor` is a sensor, but an unknown word beside a gearbox may be a part of it.
    kind_of_it = smallest in MINOR_PARTS and thing[-1] == smallest and len(component) == 1
    return smallest in thing and (not others or kind_of_it)


def _with_a_life(parts: Words) -> Words:
    """The first large part, with its bearing or motor if that is what is named."""
    major = next((part for part in parts if part in MAJOR_PARTS), None)
    if major is None:
        return []
    own_life = (
        ["bearing", "motor"] if major in ("pitch", "yaw") else ["bearing"] if major in ("generator", "blade") else []
    )
    if major in ("pitch", "yaw"):
        own_life.append("gearbox")
    return [major, *[part for part in own_life if part in parts][:1]]
