"""The player's data for a walk: its pushes, and its corner compared with the cheapest one."""

import numpy as np

from pmatmed.explain.paper.inside.polytopes import Region
from pmatmed.explain.paper.inside.walk import wording as words
from pmatmed.explain.paper.inside.walk.descent import MOST_PARTLY_OPEN, Push, Walk
from pmatmed.explain.paper.inside.walk.families import ROWS_IN_SIGHT
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.model.wording import counted, figure
from pmatmed.player import inside


def pushes(writer: PaperStepWriter, region: Region, walk: Walk, rows: list[int]) -> inside.Walk:
    def shown(push: Push) -> inside.Push:
        along = [rows.index(facility) for facility in push.facilities]
        meetings = zip(push.sides, along, [*along[1:], along[0]], strict=True)
        return {
            "start": push.start[rows].tolist(),
            "signs": push.direction[rows].astype(int).tolist(),
            "links": [(side, one, other) for side, one, other in meetings if side],
            "value": region.value(push.start),
            "level": not push.slope,
            "text": words.push_text(writer, region, push),
            "downhill": {
                "distance": push.downhill.distance,
                "value": region.value(push.start + push.downhill.distance * push.direction),
                "label": words.end_label(writer, push.downhill),
                "text": words.downhill_text(writer, region, push),
            },
            "uphill": {
                "distance": push.uphill.distance,
                "value": region.value(push.start - push.uphill.distance * push.direction),
                "label": words.end_label(writer, push.uphill),
                "text": words.uphill_text(writer, push),
            },
        }

    return {
        "pushes": [*map(shown, walk.pushes)],
        "end": walk.end[rows].tolist(),
        "text": words.corner_text(region, walk),
        "possible": not walk.obstacle,
        "note": "" if walk.pushes else words.ELSEWHERE,
    }


def corners(region: Region, walk: Walk) -> inside.Corners:
    start, walked, cheapest = words.point_names(region)
    points = [(start, region.start, region.start_value)]
    if not walk.obstacle:
        points.append((walked, walk.end, region.value(walk.end)))
    points.append((cheapest, region.cheapest, region.cheapest_value))

    table = np.array([point for _, point, _ in points])
    differs = np.ptp(table, axis=0) > 0
    changing, same = np.flatnonzero(differs), np.flatnonzero(~differs & table.any(axis=0))
    rows = np.sort([*changing[:MOST_PARTLY_OPEN], *same[: max(0, ROWS_IN_SIGHT - len(changing))]])
    left_out = len(changing) + len(same) - len(rows)
    alike = ", the same in each" if len(changing) <= MOST_PARTLY_OPEN else ""
    return {
        "facilities": rows.tolist(),
        "points": [
            {"name": name, "opening": point[rows].tolist(), "value": figure(value, 5)}
            for name, point, value in points
        ],
        "text": words.corners_text(region, walk),
        "note": f"Not drawn: {counted(left_out, 'more open facility')}{alike}." if left_out else "",
    }
