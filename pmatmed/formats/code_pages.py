"""Guesses the legacy encoding of text that is not UTF-8."""

import codecs
import re
from collections.abc import Callable
from statistics import fmean

import charset_normalizer

from pmatmed.formats.headers import is_known_header

_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256"]
_SURE = 0.75
"""The least mean of `_COMMONNESS` at which text is taken for Chinese, Japanese or Korean."""


def _in_range(code_page: str, *ranges: tuple[int, int, float]) -> Callable[[str], float]:
    """These code pages put their common characters in one block, and the rarer ones in another."""

    def commonness(character: str) -> float:
        code = int.from_bytes(character.encode(code_page, "replace"))
        regular = code_page in ("cp932", "big5") or code & 0xFF > 0xA0
        return next((weight for low, high, weight in ranges if regular and low <= code <= high), 0)

    return commonness


def _hangul(character: str) -> float:
    """Nearly all of real Korean has a plain initial and one of eight endings."""
    if not _in_range("cp949", (0xB0A1, 0xC8FE, 1))(character):
        return 0
    initial, rest = divmod(ord(character) - ord("가"), 21 * 28)
    vowel, final = divmod(rest, 28)
    usual = initial not in (1, 4, 8, 10, 13) and vowel not in (3, 10, 15)
    return 1.05 if usual and final in (0, 1, 4, 8, 16, 17, 19, 21) else 0.4


# Any Korean text is also common Chinese in GBK, while the reverse is rare. So Korean counts more.
_COMMONNESS = {
    "cp949": _hangul,
    "gb18030": _in_range("gb18030", (0xB0A1, 0xD7F9, 1), (0xD8A1, 0xF7FE, 0.4)),
    "cp932": _in_range(
        "cp932",
        (0x8158, 0x815B, 1),
        (0x829F, 0x8396, 1),
        (0x889F, 0x9872, 1),
        (0x989F, 0xEAA4, 0.4),
    ),
    "big5": _in_range("big5", (0xA440, 0xC67E, 1), (0xC940, 0xF9D5, 0.3)),
}


def guess_code_page(data: bytes) -> str:
    """The one in which most headers are known words; of those, the one that the text suggests."""
    likeliest = _east_asian(data[:20_000]) or _alphabetic(data)
    others = ["cp1252", "cp1250", *_COMMONNESS, "cp1251", "koi8_r", "cp866", "euc_jp"]
    return max([likeliest, *others], key=lambda code_page: _known_headers(data, code_page))


def _decoded(data: bytes, code_page: str) -> str:
    """The text, or "" if it is not valid. The data may end in the middle of a character."""
    try:
        return codecs.getincrementaldecoder(code_page)().decode(data)
    except UnicodeError:
        return ""


def _known_headers(data: bytes, code_page: str) -> int:
    cells = re.split(r'[,;|"\t\r\n]', _decoded(data, code_page)[:500])
    # A wrong code page may turn letters into signs, which a header is allowed to have.
    lettered = (cell for cell in cells if any(c.isalpha() and not c.isascii() for c in cell))
    return sum(map(is_known_header, {*lettered}))


def _east_asian(data: bytes) -> str | None:
    def score(code_page: str) -> float:
        # A character inside a Latin word is an accented letter that was misread.
        found = re.finditer(r"([a-z]?)([^\W\0-\x7f])(?=([a-z]?))", _decoded(data, code_page))
        weights = [0 if m[1] or m[3] else _COMMONNESS[code_page](m[2]) for m in found]
        return fmean(weights) if len(weights) > 1 else 0

    best = max(_COMMONNESS, key=score)
    return best if score(best) >= _SURE else None


def _alphabetic(data: bytes) -> str:
    """Long runs of non-ASCII bytes suggest a script that is not Latin."""
    runs = re.findall(rb"[\x80-\xff]+", data)
    if sum(map(len, runs)) > 1.8 * len(runs):
        letters = re.findall(rb"[\x40-\xff]+", data[:20_000])
        words = b" ".join(word for word in letters if not word.isascii())
        candidates = [*_ALPHABETS, *_COMMONNESS]
        if match := charset_normalizer.from_bytes(words, cp_isolation=candidates).best():
            return match.encoding
    # Mac Roman keeps its accented letters where Windows keeps punctuation.
    inside_words = re.findall(rb"[a-z]([\x80-\x91\x93-\xff])", data)
    low = sum(byte < b"\xa0" for byte in inside_words)
    if low > len(inside_words) / 2:
        return "mac_roman"
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
