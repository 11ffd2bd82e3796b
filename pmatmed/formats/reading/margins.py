"""The rows and columns of a table of distances that are not distances, such as 'Demand'."""

from collections.abc import Sequence

from pmatmed.formats.headers import fits, folded, sureness
from pmatmed.formats.reading.options import Options, split_key


def margin_labels(
    labels: Sequence[str], opposite: Sequence[str], options: Options, *, rows: bool
) -> list[str]:
    """The labels that name a field or a summary. One on both sides of the table is a point."""
    asked = {
        folded(header.strip())
        for key, header in options.columns.items()
        if split_key(key)[1] not in ("id", "client", "facility", "distance")
    }
    names: tuple[str, ...] = ("demand", "radius", "cost", "lon", "lat", "summary")
    names += () if rows else ("community", "group", "row number", "position")
    letters = {label.lower() for label in labels if len(label) == 1}
    # Among sites called X, Y and Z, the first two are not coordinates.
    axes = letters <= {"x", "y"} and len(labels) > 2
    both = set(opposite)

    def is_margin(label: str) -> bool:
        if folded(label) in asked:
            return True
        if not label[0].isalpha() or len(label) > 40:
            return False
        if label in both:
            return label.lower().endswith("total")
        if len(label) == 1:
            return axes
        return fits(label, *names, "x", "y") and sureness("cost", label) != 1

    return [*filter(is_margin, labels)]
