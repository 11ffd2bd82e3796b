"""The units that pmatmed knows. Any other is only a name, shown after each length."""

_SPELLINGS = {
    "m": ("metre", "meter"),
    "km": ("kilometre", "kilometer", "km"),
    "mi": ("mile",),
    "yd": ("yard",),
    "ft": ("foot", "feet"),
    "s": ("second", "sec"),
    "min": ("minute", "min"),
    "h": ("hour", "hr"),
}
_METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "yd": 0.9144, "ft": 0.3048}
_SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}


def symbol(unit: str) -> str:
    """'m' for 'Metres'. A unit that is not known stays as it is."""
    word = unit.strip().lower()
    for short, long in _SPELLINGS.items():
        if word == short or word.removesuffix("s") in long:
            return short
    return unit.strip()


def is_known(unit: str) -> bool:
    return symbol(unit) in _SPELLINGS


def metres_in(unit: str) -> float | None:
    """None for a time, or a unit that is not known."""
    return _METRES.get(symbol(unit))


def is_time(unit: str) -> bool:
    return symbol(unit) in _SECONDS


def ratio(source: str, target: str) -> float | None:
    """How many of `target` make one `source`. None unless both are lengths, or both times."""
    for sizes in (_METRES, _SECONDS):
        if symbol(source) in sizes and symbol(target) in sizes:
            return sizes[symbol(source)] / sizes[symbol(target)]
    return None
