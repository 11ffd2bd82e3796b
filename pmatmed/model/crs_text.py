"""Keeps the text of a coordinate system from making PROJ open a file or an address.

PROJ's syntax has many spellings for a value, but only a few keywords that take a file. So those
keywords are renamed, and PROJ ignores them as unknown. What is lost is a datum-shift grid, which
moves a point by some hundred metres at most, and none of which is installed.
"""

import json
import re

from pmatmed.errors import InputError

_BUILT_IN = r"(?:nadgrids=@null|init=(?:epsg|esri|ignf|nad27|nad83):\w+)(?=\s+\+|\s*$)"
_KEYWORD = r"grids|\b(?:init|file)\b|(?:\b|_|geoid)models?\b|parameterfile"
_NO_GRID = r'PARAMETERFILE\["[\w -]*","@null"(?=[\],])'
_KEYWORDS = re.compile(f"({_BUILT_IN}|{_NO_GRID})|{_KEYWORD}", re.IGNORECASE)
_WKT_GRID = re.compile(r'(PARAMETERFILE\["[\w -]*",)\s*"[^"]*"')
_JSON_GRID = re.compile(r'"value": "(?:[^"\\]|\\.)*+"')
_DISGUISED_PATH = re.compile(r'(?:grids|init|file)(?:\s+=\s*|=\s+|"\s*:\s*")[^\s"]*[/\\]')


def check_crs(text: str) -> None:
    """Refuse a path in a spelling that no GIS writes. The usual `+nadgrids=PATH` opens."""
    if _DISGUISED_PATH.search(text):
        raise InputError(
            "crs: it names a file, and a coordinate system is limited to a code, WKT, PROJJSON or "
            "a PROJ string that names none. Give its EPSG code."
        )


def without_files(text: str) -> str:
    """The same system, with nothing left that PROJ would take as the name of a file.

    Raises `ValueError` if the text starts as JSON but is not.
    """
    if "{" in text:  # pyproj then reads it as JSON
        text = _from_json(text)
    text = _WKT_GRID.sub(r'\1"@null"', text)
    return _KEYWORDS.sub(lambda found: found[1] or "ignored", text)


def _from_json(text: str) -> str:
    """Write JSON again without its escapes: as a PROJ string, or as PROJJSON with no grid."""
    try:
        document = json.loads(text)
    except RecursionError:
        raise ValueError("nested too deep") from None
    if not isinstance(document, dict):
        raise ValueError("not a JSON object")
    if "proj" not in document and "init" not in document:
        return _JSON_GRID.sub('"value": "@null"', json.dumps(document, ensure_ascii=False))
    words = []
    for key, value in document.items():
        if value is not False:
            listed = ",".join(map(str, value)) if isinstance(value, list | tuple) else value
            words.append(f"+{key}" if value is None or value is True else f"+{key}={listed}")
    if "{" in (joined := " ".join(words)):
        raise ValueError("JSON inside JSON")
    return joined
