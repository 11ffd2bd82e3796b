"""The headers that people usually give to each field."""

import re
import unicodedata
from functools import lru_cache

COORDINATES = ("x", "y", "lon", "lat")

# For each field, patterns from the surest to the least sure.
_USUAL = {
    "id": (
        "id|identifier|geoid",
        "(client|facility|site|location|point|store)(id|name)|name|label",
        "client|facility|site|store|clinic|location|place|city|town|code|lsoa|sector|tract",
    ),
    "x": ("x|xcoord(inate)?|coordx|easting|posx|pointx",),
    "y": ("y|ycoord(inate)?|coordy|northing|posy|pointy",),
    "lon": ("lon|long|lng|longitude|intptlon(g)?",),
    "lat": ("lat|latitude|intptlat",),
    "demand": (
        "demands?",
        r"(total)?pop(ulation)?\d*|weights?|n?(people|residents|inhabitants|patients|customers)",
        "count|households|deaths|pupils|students",
    ),
    "radius": ("radius|radii|max(imum)?(distance|dist|trip|travel|time)", "r"),
    "community": ("community", "neighbou?rhood"),
    "cost": ("(opening|fixed|open|setup)?costs?", "price"),
    "group": ("group", "category|type|district|region|borough"),
    "client": ("client(id|name)?|demand(id|point)|customer",),
    "facility": ("(facility|site|store|clinic)(id|name)?",),
    "distance": (
        "distance|dist",
        "(travel|drive|driving|total)?(time|duration|minutes|seconds|length|km|miles|meters|metres)",
        "(travel|total)?cost|value",
    ),
}
_PATTERNS = {field: [*map(re.compile, tiers)] for field, tiers in _USUAL.items()}
_UNITS = re.compile(r"\s*[(\[].*[)\]]\s*$|[ _](k?m|mins?|s|deg|dd|usd|eur|gbp)$")


def sureness(field: str, header: str) -> int | None:
    """0 for the field's surest header, more for less sure ones, and None for any other."""
    word = re.sub(r"[\W_]", "", _UNITS.sub("", header[:200].strip().lower()))
    return next((tier for tier, form in enumerate(_PATTERNS[field]) if form.fullmatch(word)), None)


def usual_field(header: str) -> str | None:
    return next((field for field in _PATTERNS if sureness(field, header) is not None), None)


def is_usual(header: str) -> bool:
    return 0 < len(header) < 60 and header[0].isalpha() and _is_usual(header)


@lru_cache(maxsize=4096)
def _is_usual(header: str) -> bool:
    return usual_field(header) is not None


def folded(name: str) -> str:
    """An id as it is compared across files: without letter case, or how its accents are stored."""
    return unicodedata.normalize("NFKC", name).casefold()
