"""Formatting of numbers and lists for use in sentences."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, Context
from functools import lru_cache


def figure(value: float, digits: int = 3) -> str:
    """A number to about `digits` significant digits, with whole numbers kept whole."""
    return _figure(float(value), digits)


@lru_cache(maxsize=20_000)
def _figure(value: float, digits: int) -> str:
    """Cached, since a scene repeats its numbers, and an edit changes few of them."""
    if math.isinf(value):
        return "∞"
    if value and not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return f"{float(f'{value:.{digits}g}') + 0.0:,.12g}"


def length(value: float, unit: str, digits: int = 3) -> str:
    """A length with its unit, if it has one and is finite."""
    return figure(value, digits) + (f" {unit}" if unit and math.isfinite(value) else "")


def at_least(value: float, digits: int = 6) -> str:
    """A threshold, rounded up so that the number shown is enough if the user types it in."""
    return f"{float(Context(digits, ROUND_CEILING).create_decimal(f'{value:.12g}')):.{digits + 6}g}"


def promised(factor: float) -> str:
    """A guaranteed factor, rounded up to two decimals so that it never promises too much."""
    return f"{math.ceil(round(100 * factor, 6)) / 100:,.12g}" if factor < 1e9 else figure(factor)


def brief(value: float) -> str:
    """A short form for labels in the picture, such as 203 M in place of nine digits."""
    for size, letter in ((1e9, "bn"), (1e6, "M")):
        if size <= abs(value) < 1e12:
            return f"{figure(value / size)} {letter}".replace("-", "−")
    return figure(value).replace("-", "−")


def exponent(power: float) -> str:
    """What follows a quantity that is raised to `power`: nothing, "²" or "^2.5"."""
    if power % 1:
        return f"^{power:g}"
    return "" if power == 1 else "⁰¹²³⁴⁵⁶⁷⁸⁹"[int(power)]


def percent(share: float) -> str:
    return f"{figure(100 * share, 2)}%"


def fine_percent(share: float) -> str:
    """To a tenth of a point, and 100% only if that is exact."""
    return "100%" if share >= 1 else f"{min(100 * share, 99.9):.1f}%"


def amount(opening: float) -> str:
    """A share of a facility, as a simple fraction where it is one."""
    for symbol, value in (("½", 1 / 2), ("⅓", 1 / 3), ("⅔", 2 / 3), ("¼", 1 / 4), ("¾", 3 / 4)):
        if abs(opening - value) < 1e-6:
            return symbol
    return figure(round(opening, 6))


def quota_use(used: float, capacity: int) -> str:
    """How full a limit is: "1½ of 2", or "3 of 2, 1 too many"."""
    words = f"{amount(used)} of {capacity}"
    return f"{words}, {amount(used - capacity)} too many" if used > capacity else words


def shortfall(used: float, least: int) -> str:
    return f"{amount(used)}, but needs at least {least:,}"


def counted(count: int, singular: str, plural: str = "") -> str:
    """'1 facility', '3 facilities'."""
    many = plural or (singular[:-1] + "ies" if singular.endswith("ty") else singular + "s")
    return f"{count:,} {singular if count == 1 else many}"


def listed(items: Iterable[str], most: int = 4) -> str:
    """'a, b and c'; a long list ends in 'and 7 more'."""
    names = [*items]
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) or "none"
