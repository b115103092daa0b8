"""Loads vocabulary.toml and glossary.toml, and brings a header or a word into the form that they use."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from clusterhire.model.values import fold

VOCABULARY: dict[str, Any] = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))
_GLOSSARY: dict[str, Any] = tomllib.loads(Path(__file__).with_name("glossary.toml").read_text("utf-8"))

_ASIDES = re.compile(
    r"\(.*?\)|\[.*?\]|\b(in )?(usd|eur|gbp|chf|cad|aud)\b|"
    r"(\bper |/ ?)(hour|hr|day|week|month|year|annum)\b"
)
_LONGEST_PHRASE = 3
_SHORTEST_PART = 3  # of a compound


def entries(text: str) -> list[str]:
    """The entries of a list, with its braces expanded."""
    return [entry for pattern in text.split(",") for entry in _expanded(" ".join(pattern.split()))]


def _expanded(pattern: str) -> Iterator[str]:
    if not (braces := re.search(r"\{([^{}]*)\}", pattern)):
        yield pattern
        return
    for choice in braces[1].split("|") if "|" in braces[1] else entries(VOCABULARY["lists"][braces[1]]):
        yield from _expanded(pattern.replace(braces[0], choice, 1))


FILLERS = frozenset(entries(_GLOSSARY["fillers"]))
_ENGLISH = {foreign: word for word, foreigners in _GLOSSARY["english"].items() for foreign in entries(foreigners)}
_PARTS = {word: word for word in (*_GLOSSARY["english"], "id", "no")} | _ENGLISH


@cache
def words(name: str) -> frozenset[str]:
    return frozenset(entries(VOCABULARY["words"][name]))


@cache
def cues(field: str) -> frozenset[str]:
    return frozenset(entries(VOCABULARY["cues"][field])) if field in VOCABULARY["cues"] else frozenset()


def _spaced(text: str) -> str:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=to\d)|_", " ", text[:200]))


@lru_cache(4096)
def plain_header(header: str) -> str:
    """`Cost (USD)`, `cost_usd` and `COST*` are all `cost`; `Person1` is `person 1`."""
    return " ".join(re.findall(r"[^\W_]+", _ASIDES.sub(" ", _spaced(header))))


@lru_cache(4096)
def english(text: str) -> str:
    """The words of a text, in English as far as the glossary goes. `Stundensatz (€)` is `hourly rate`."""
    bare = "".join(
        letter for letter in unicodedata.normalize("NFD", _spaced(text)) if not unicodedata.combining(letter)
    )
    left, found = re.findall(r"[^\W_]+|%", bare), []
    while left:
        size = next((size for size in range(_LONGEST_PHRASE, 1, -1) if " ".join(left[:size]) in _ENGLISH), 1)
        phrase, left = " ".join(left[:size]), left[size:]
        found.append(_compound(phrase) or phrase)
    return " ".join(found)


def _compound(word: str) -> str | None:
    if word in _PARTS:
        return _PARTS[word]
    for cut in range(min(len(word) - 2, 20), _SHORTEST_PART - 1, -1) if len(word) < 40 else ():
        if word[:cut] in _PARTS and (rest := _compound(word[cut:]) or _compound(word[cut:].removeprefix("s"))):
            return f"{_PARTS[word[:cut]]} {rest}"
    return None


@lru_cache(4096)
def _plain_words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", _spaced(text)))


def mentions(text: str, phrases: frozenset[str]) -> bool:
    """Whether a text has one of the phrases, as whole words. Personal is English, and German for personnel."""
    padded = f" {english(text)} | {_plain_words(text)} "
    return any(f" {phrase} " in padded for phrase in phrases)


def says(text: str, name: str) -> bool:
    """Whether a text is one of a list of words, as it stands or in English."""
    return fold(text[:200]) in words(name) or english(text) in words(name)
