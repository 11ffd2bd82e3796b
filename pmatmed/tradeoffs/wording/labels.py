"""The report's default title, the names of plans, and the words on the staircase and maps."""

import re

DEFAULT_TITLE = "Where to open the sites"

CHEAPEST, SUGGESTED, FAIREST = "Cheapest plan", "Suggested plan", "Fairest plan"
TODAY, MINE = "Today", "My own plan"
COVERING = "Most people within {standard}"
COMPROMISE = "Compromise, power {power}"
POWERS = "power {powers}"
NUMBERED = "Plan {number}"
SO_FAR = "{name} found"
"""Names the cheapest and the fairest plan while the search is incomplete."""

LIMIT_LINE, NOT_PROVEN, OFF_CHART = "the limit", "not proven", "off the chart"
TRIPS = ("trip in A", "trip in B")

# These replace the player's words for radii and balls, which a reader of the maps has not met.
BEYOND_RADIUS = "beyond the limit"
WORST_LOSER = "loses most"
MAP_NOTE = ("balls have no shape here", "lines are not routes")


def shortened_name(name: str) -> str:
    """Shorten "Fairest plan found" to "Fairest", to label a dot on the staircase."""
    if name == MINE:
        return name
    short = name.removesuffix(" found").removesuffix(" plan")
    return re.sub("^Most (people|demand) ", "Most ", short)
