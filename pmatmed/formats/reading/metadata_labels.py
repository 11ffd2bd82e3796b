"""Finds the rows and columns of a wide distance table that are not points, such as 'Demand'."""

from collections.abc import Sequence

from pmatmed.formats.headers import COORDINATES, fits, folded
from pmatmed.formats.reading.options import Options, split_key


def metadata_labels(
    labels: Sequence[str], opposite: Sequence[str], options: Options, *, rows: bool
) -> list[str]:
    """The labels that name a field or a summary. A label that is also in `opposite` is a point."""
    asked = {
        folded(header.strip())
        for key, header in options.columns.items()
        if split_key(key)[1] not in ("id", "client", "facility", "distance")
    }
    names: tuple[str, ...] = (
        "demand",
        "amount",
        "radius",
        "cost",
        "summary",
        "total",
        "capacity",
        *COORDINATES,
    )
    names += () if rows else ("row number", "position")
    lower, both = {label.lower() for label in labels}, set(opposite)
    letters = {label for label in lower if len(label) == 1}
    # Sites may be called X, Y and Z, or North, South and East.
    doubtful = {
        "x": (letters == {"x"} or "y" in letters) and not letters & {"w", "z"} and len(labels) > 2,
        "y": "x" in letters and not letters & {"w", "z"} and len(labels) > 2,
        "east": "north" in lower and not lower & {"south", "west", "central"},
        "north": "east" in lower and not lower & {"south", "west", "central"},
        "r": False,
        "price": False,
    }

    def is_metadata(label: str) -> bool:
        if folded(label) in asked:
            return True
        if not label[0].isalpha() or len(label) > 40:
            return False
        if label in both:
            return label.lower().endswith("total") or fits(label, "total")
        return doubtful.get(label.lower(), fits(label, *names))

    return [*filter(is_metadata, labels)]
