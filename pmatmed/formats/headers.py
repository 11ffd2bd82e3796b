"""Recognises which field a column header names, such as 'pop2020' for the demand."""

import re
import unicodedata
from functools import lru_cache

COORDINATES = ("x", "y", "lon", "lat")

# For each field, its header patterns from the most to the least certain.
_FIELD_HEADERS = {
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
    "client": ("(client|customer)s?(id|name)?|demand(id|point)",),
    "facility": ("(facility|site|store|clinic)(id|name)?|(facilitie|site)s",),
    "distance": (
        "distance|dist",
        r"(travel|drive|driving|walk(ing)?|total|near|network|road|trip)?"
        r"(times?|durations?|min(ute)?s|seconds|hours|length|km|miles|(kilo)?met(er|re)s)(p\d+)?|"
        r"(?!max)\w*(distance|duration|(travel|drive|walk|total\w*)time)(?!rank)\w*|"
        r"(near|network|road)dist|(dist|time)(sec(ond)?s?|minutes|hours|h|mi|miles|met(er|re)s)",
        "(travel|total|agg)?cost|value",
        "shapeleng(th)?",
    ),
}
_END = "(site|zone|place|point|area|town|tract|lsoa|node|stop)?([ofv]?id|name|code|index)?"
# Headers that are evidence for a layout, but are not used to find the header row.
_HINTS = {
    "origin": (f"(from|origins?|orig|sources?|src|start|input){_END}|infid",),
    "destination": (f"(to|destinations?|dest|targets?|dst|end){_END}|nearfid",),
    "supplier": ("(warehouse|depot|plant|hospital|school|station|candidate)s?(id|name)?",),
    "code": (r"\w*(id|code|cd|key|ref|name|nm)\d*|title|zone|area|taz|zip|fips|node|no|nr|number",),
    "row number": (r"o?id|fid|objectid\d*|index|row(id|name|number)?|unnamed0|field1|indexlevel0",),
    "amount": (
        r"(annual|daily|weekly|monthly|total|est\w*|forecast|avg)?"
        r"(demand|population|orders|volume|quantity|qty|visits|units|tonnes|pallets)"
        r"(\d{4}|total|size|count|est\w*|per\w+|units|tonnes|tons|kg)?",
    ),
    "rank": (r"\w*(rank|order)",),
    "summary": (
        "(grand|sub|row|column)?totals?|sum|mean|average|min(imum)?|max(imum)?|nearest|"
        "capacity|supply|existing|keep|shape(area|leng(th)?)",
    ),
    "position": (
        r"east(ing)?s?|north(ing)?s?|(lon|long|lng|lat|coord|utm)[xyen]?\d*|\w*(longitud|latitud|"
        r"coord|easting|northing)\w*|breite(ngrad)?|länge(ngrad)?|rechtswert|hochwert",
    ),
    "keep": (r"(is)?(keep|kept|existing|exists|current|open|fixed|required|mandatory|must|"
             r"pinned|locked|already)\w*|status|facilitytype",),
}  # fmt: skip
_PATTERNS = {field: [*map(re.compile, tiers)] for field, tiers in (_FIELD_HEADERS | _HINTS).items()}
_ANY = re.compile("|".join(form.pattern for forms in _PATTERNS.values() for form in forms))
_UNITS = re.compile(r"\s*[(\[].*[)\]]\s*$|[ _](k?m|mins?|s|deg|dd|usd|eur|gbp)$")


def header_rank(field: str, header: str) -> int | None:
    """How well the header names the field: 0 is the best match, and None is no match."""
    return _field_ranks(header[:200]).get(field)


@lru_cache(maxsize=20_000)
def _field_ranks(header: str) -> dict[str, int]:
    word = re.sub(r"[\W_]", "", _UNITS.sub("", header.strip().lower()))
    if not _ANY.fullmatch(word):  # a quick exit for a wide table's thousands of site names
        return {}
    tiers = ((field, [*enumerate(forms)][::-1]) for field, forms in _PATTERNS.items())
    return {field: tier for field, forms in tiers for tier, form in forms if form.fullmatch(word)}


def fits(header: str, *fields: str) -> bool:
    return not _field_ranks(header[:200]).keys().isdisjoint(fields)


def is_id_like(header: str) -> bool:
    """Whether the header suggests labels. 'site_no' does, but a site called 'Reno' does not."""
    numbered = re.search(r"[\W_](no|nr|num|number)\.?$", header, re.IGNORECASE)
    return bool(numbered) or fits(header, "id", "client", "origin", "code", "row number")


def known_field(header: str) -> str | None:
    return next((field for field in _field_ranks(header[:200]) if field in _FIELD_HEADERS), None)


def is_known_header(header: str) -> bool:
    return 0 < len(header) < 60 and header[0].isalpha() and known_field(header) is not None


def folded(name: str) -> str:
    """Normalise letter case and Unicode form, so that ids can be compared across files."""
    return unicodedata.normalize("NFKC", name).casefold()
