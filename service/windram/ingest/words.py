"""Splits headings, codes and remarks into words, and looks the words up in a glossary."""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "º": "o", "°": "o", "#": " nr ", "€": " eur ", "$": " usd ", "£": " gbp "}
)
_CAMEL = re.compile(r"(?<=[a-zß-ÿ])(?=[A-ZÀ-Þ])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_LONGEST_PHRASE = 5
_LONGEST_COMPOUND = 40
# What German and Danish put between the halves of a compound.
_JOINTS = ("", "s", "n", "e", "en")

# What one word stands for. A word that is not in the glossary stands for itself after a question mark.
Meanings = tuple[str, ...]


def plain(text: str) -> str:
    """In lower case and without accents."""
    decomposed = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return decomposed if decomposed.isascii() else "".join(c for c in decomposed if not unicodedata.combining(c))


def split_words(text: str) -> list[str]:
    """`BscStartDate` and `bsc_start_date` both give bsc, start, date."""
    return _WORD.findall(plain(_CAMEL.sub(" ", text)))


class Glossary:
    """Each entry gives one or more meanings, and the words for them. An underscore joins the words of a phrase."""

    def __init__(self, entries: dict[str, str]) -> None:
        self._meanings: dict[str, Meanings] = {}
        for meanings, words in entries.items():
            for word in words.split():
                # Systems that know no umlauts or Danish letters spell them out.
                spelt_out = word.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"}))
                for spelling in ("".join(split_words(word)), "".join(split_words(spelt_out))):
                    if self._meanings.setdefault(spelling, tuple(meanings.split())) != tuple(meanings.split()):
                        raise ValueError(f"{word!r} stands in two entries of a glossary")
        self._of_word = lru_cache(maxsize=20_000)(self._of_any_word)

    def read(self, text: str) -> list[str]:
        """The meanings of the text's words, in order. The longest phrase wins, and a compound gives all its parts."""
        words = split_words(text)
        meanings: list[str] = []
        first = 0
        while first < len(words):
            ends = range(min(first + _LONGEST_PHRASE, len(words)), first + 1, -1)
            end = next((end for end in ends if "".join(words[first:end]) in self._meanings), first + 1)
            meanings += self._of_word("".join(words[first:end]))
            first = end
        return meanings

    def words_for(self, meaning: str) -> list[str]:
        return [word for word, meanings in self._meanings.items() if meaning in meanings]

    def _of_any_word(self, word: str) -> Meanings:
        if word.isdecimal():
            return ()
        known = self._compound(word) if len(word) <= _LONGEST_COMPOUND else None
        return (f"?{word.removesuffix('s') or word}",) if known is None else known

    def _compound(self, word: str) -> Meanings | None:
        """The meanings of the fewest known words that spell this one. Two words of two letters prove nothing."""
        if word in self._meanings:
            return self._meanings[word]
        best: dict[int, list[str]] = {0: []}
        for start in range(len(word)):
            for end in range(start + 2, len(word) + 1) if start in best else ():
                if (part := word[start:end]) not in self._meanings or (len(part) == 2 and not self._meanings[part]):
                    continue
                for joint in _JOINTS if len(part) > 3 else ("",):
                    after = end + len(joint)
                    if word.startswith(joint, end) and (after not in best or len(best[after]) > len(best[start]) + 1):
                        best[after] = [*best[start], part]
        parts = best.get(len(word))
        if parts is None or (len(parts) > 2 and sum(len(part) == 2 for part in parts) > 1) or len(word) < 5:
            return None
        return tuple(meaning for part in parts for meaning in self._meanings[part])
