"""Recognises which field a column header names, and in what unit. The words are in headers.toml."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

COORDINATES = ("x", "y", "lon", "lat")

_FIELDS = (
    *("id", *COORDINATES, "demand", "radius", "community", "cost", "group"),
    *("client", "facility", "distance"),
)
"""The other keys of headers.toml are only evidence, and are not used to find the header row."""
_LONGEST = 200
"""Only this much of a header is read, which bounds the patterns' backtracking."""
_BRACKETS = re.compile(r"\s*[(\[【](.*)[)\]】]\s*$")
_LAST_WORD = re.compile(r"(.*[^\W_])(?:[\W_]+|(?<=[a-z])(?=[A-Z]))([^\W_]+)\.?")
_PREPOSITION = "in|en|em|w|в"
_JOINED_UNIT = re.compile(
    r"(?<=.)(km|miles|(?:kilo)?met(?:er|re)s|minutes|mins|seconds|hours|公里|千米|米)$"
)
"""Units that are plain even with nothing before them, as in 'radiuskm'."""
_YEAR = re.compile(r"(?<!\d)(18|19|20)\d\d(?!\d)[年년]?")
_UMLAUTS = str.maketrans({"ä": "(?:a|ae)", "ö": "(?:o|oe)", "ü": "(?:u|ue)", "ł": "l"})


class _Vocabulary(NamedTuple):
    tiers: dict[str, list[re.Pattern[str]]]
    """For each key, its patterns in all languages, from the most to the least certain."""
    anything: re.Pattern[str]
    units: dict[str, re.Pattern[str]]


@cache
def _vocabulary() -> _Vocabulary:
    languages = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    words: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    units: dict[str, list[str]] = defaultdict(list)
    for language in languages.values():
        end = language.pop("end")
        for symbol, pattern in language.pop("units").items():
            units[symbol].append(pattern)
        for key, patterns in language.items():
            for tier, pattern in enumerate(patterns):
                words[key.replace("-", " ")][tier] += (
                    [pattern.replace("END", end)] if pattern else []
                )

    def compiled(patterns: list[str]) -> re.Pattern[str]:
        return re.compile(_unaccented("|".join(patterns).translate(_UMLAUTS)))

    tiers = {key: [*map(compiled, found.values())] for key, found in words.items()}
    anything = re.compile("|".join(form.pattern for forms in tiers.values() for form in forms))
    return _Vocabulary(tiers, anything, {symbol: compiled(units[symbol]) for symbol in units})


def _unaccented(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", _unaccented(text))


def unit_named(text: str) -> str:
    """The symbol of the length or time that `text` names, such as 'mi' for '[Miles]'; or ""."""
    word = _squeezed(re.sub(rf"^\W*({_PREPOSITION})\s+", "", text[:_LONGEST]))
    return next((unit for unit, form in _vocabulary().units.items() if form.fullmatch(word)), "")


def _split_unit(header: str) -> tuple[str, str]:
    """A header without its last bracket or unit, and what was taken off."""
    header = unicodedata.normalize("NFKC", header[:_LONGEST]).strip()
    if bracket := _BRACKETS.search(header):
        return header[: bracket.start()], bracket[1]
    if (last := _LAST_WORD.fullmatch(header)) and (unit_named(last[2]) or _is_other_unit(last[2])):
        return re.sub(rf"[\W_]+({_PREPOSITION})$", "", last[1]), last[2]
    return header, ""


def _is_other_unit(word: str) -> bool:
    return bool(_vocabulary().tiers["other unit"][0].fullmatch(_squeezed(word)))


def stated_unit(header: str) -> str:
    """The unit in 'radius (m)', 'distance_km', 'Cutoff_Miles' or 'minutes'; or else ""."""
    rest, last = _split_unit(header)
    if last:
        words = re.split(r"[\s,;:]+", last) if "/" not in last else []
        return unit_named(last) or next(filter(None, map(unit_named, words)), "")
    if (joined := _JOINED_UNIT.search(_squeezed(rest))) is not None:
        return unit_named(joined[1])
    return unit_named(rest) if len(rest) > 1 else ""


def is_unit(cell: str) -> bool:
    """Whether a cell under the header names a unit of any kind."""
    return bool(unit_named(cell)) or _is_other_unit(cell) or cell.strip("()[] ") in [*"°%€$£#"]


def mentions(text: str, key: str) -> bool:
    """Whether one of the words of `key` occurs anywhere in `text`."""
    return bool(_vocabulary().tiers[key][0].search(_squeezed(text[:_LONGEST])))


def header_rank(field: str, header: str) -> int | None:
    """How well the header names the field: 0 is the best match, and None is no match."""
    return _field_ranks(header[:_LONGEST]).get(field)


@lru_cache(maxsize=20_000)
def _field_ranks(header: str) -> dict[str, int]:
    tiers, anything, _ = _vocabulary()
    whole, rest = _squeezed(header), _split_unit(header)[0]
    spellings = [whole, _squeezed(rest)]
    if (joined := _JOINED_UNIT.search(whole)) is not None:
        spellings.append(whole[: joined.start()])
    ranks: dict[str, int] = {}
    # `anything` is a quick exit for a wide table's thousands of site names.
    for word in filter(anything.fullmatch, dict.fromkeys(spellings)):
        for key, forms in tiers.items():
            tier = next((tier for tier, form in enumerate(forms) if form.fullmatch(word)), None)
            # 'Population (65+)' is not as good as 'Population'.
            if tier is not None and not (key == "demand" and key in ranks):
                ranks[key] = min(tier, ranks.get(key, tier))
    if (undated := _YEAR.sub("", rest)) != rest:
        ranks |= {key: tier for key, tier in _field_ranks(undated).items() if key == "demand"}
    return ranks


def fits(header: str, *fields: str) -> bool:
    return not _field_ranks(header[:_LONGEST]).keys().isdisjoint(fields)


def is_id_like(header: str) -> bool:
    """Whether the header suggests labels. 'site_no' does, but a site called 'Reno' does not."""
    numbered = re.search(r"[\W_](no|nr|num|number)\.?$", header, re.IGNORECASE)
    return bool(numbered) or fits(header, "id", "client", "origin", "code", "row number")


def known_field(header: str) -> str | None:
    return next((field for field in _FIELDS if field in _field_ranks(header[:_LONGEST])), None)


def is_known_header(header: str) -> bool:
    return 0 < len(header) < 60 and header[0].isalpha() and known_field(header) is not None


def folded(name: str) -> str:
    """Normalise letter case and Unicode form, so that ids can be compared across files."""
    return unicodedata.normalize("NFKC", name).casefold()
