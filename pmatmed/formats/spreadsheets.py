"""CSV for spreadsheets to open, and templates for users to fill in."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from typing import Any

from pmatmed.rounding.record import Run

TEMPLATES = {
    "clients": "name,x,y,demand,radius,community\nAsh,0,0,120,5,north\nBeech,4,1,80,5,north\n"
    "Cedar,9,7,40,,south\n",
    "facilities": "name,x,y,cost,group\nMill,1,1,50,public\nQuay,8,6,70,private\n",
    "distances": "client,Mill,Quay\nAsh,1.5,11\nBeech,3.2,7\nCedar,10.5,1.6\n",
}


def csv_bytes(rows: Iterable[Mapping[str, Any]]) -> bytes:
    """CSV as UTF-8 with a BOM, for Excel. Text that could run as a formula gets an apostrophe."""
    listed = [*rows]
    header = [*dict.fromkeys(key for row in listed for key in row)]
    stream = io.StringIO()
    # Quoting all text keeps a name whole where a spreadsheet splits on semicolons too.
    writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(_escape_cell, header))
    writer.writerows([_escape_cell(row.get(key)) for key in header] for row in listed)
    return stream.getvalue().encode("utf-8-sig")


def _escape_cell(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else ""
    risky = isinstance(value, str) and (value.lstrip()[:1] in [*"=+-@"] or value[:1] in [*"\t\r\n"])
    return f"'{value}" if risky else value


def assignment_rows(run: Run) -> list[dict[str, Any]]:
    """One row for each client, with its assignment in each of the run's solutions."""
    instance, centre_of = run.instance, run.representatives
    rows = [
        {
            "client": client.id,
            "community": client.community,
            "demand": client.demand,
            "radius": instance.radii[j],
            "lp_distance": run.lp.lp_distance[j],
            "centre": instance.clients[centre_of[j]].id,
        }
        for j, client in enumerate(instance.clients)
    ]
    for name, solution in run.solutions.items():
        for j, (row, lost) in enumerate(zip(rows, solution.stranded.tolist(), strict=True)):
            row[f"{name}_facility"] = None if lost else instance.facilities[solution.facility[j]].id
            row[f"{name}_distance"] = solution.distance[j]
            row[f"{name}_dilation"] = solution.dilation[j]
            if instance.space.missing_routes:
                row[f"{name}_no_route"] = "yes" if lost else "no"
    return rows


def assignment_frame(run: Run) -> Any:
    """`assignment_rows` as a pandas DataFrame, indexed by client."""
    import pandas as pd

    frame = pd.DataFrame(assignment_rows(run)).set_index("client")
    for column in frame.columns:
        if column.endswith("_no_route"):
            frame[column] = frame[column] == "yes"
    return frame
