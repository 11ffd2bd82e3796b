"""Writes a reading plan into the account, naming every row and column that it leaves unused."""

from pmatmed.errors import in_command
from pmatmed.formats.reading.account import Account, named
from pmatmed.formats.reading.columns import PointTable
from pmatmed.formats.reading.doubts import field_in_words, is_it_a_network, which_rows
from pmatmed.formats.reading.ids import shortened_codes
from pmatmed.formats.reading.layouts import Side, TableLayout
from pmatmed.formats.reading.options import Options, fields_of
from pmatmed.formats.reading.planning import ReadingPlan
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.formats.reading.spare_columns import SpareColumns
from pmatmed.model.fields import shown
from pmatmed.model.wording import listed

_MOST_COLUMNS = 60
_MOST_LINKS_A_NODE = 10


def describe_plan(plan: ReadingPlan, options: Options, account: Account) -> None:
    for role, table in plan.tables.items():
        _describe_points(plan, role, table, options, account)
    if plan.layout:
        _describe_layout(plan, plan.layout, options, account)
    if network := plan.network:
        account.read(network.sheet.name, network.description)
        account.note(network.sheet.name, *network.sheet.notes)
        spare = _report_unused(network.sheet, network.used, account)
        SpareColumns(plan, network.sheet, spare, options, account).of_network(network)
    in_doubt = any(name == "demand" for _, name in plan.questions)
    if not plan.has("demand") and "demand" not in options.fill and not in_doubt:
        account.note("", "There is no demand column, so each client counts 1.")
    unused = {
        in_command("--rows", "What the rows are"): options.rows and not plan.layout,
        in_command("--no-route", "The mark for no route"): options.no_route
        and not (plan.layout or plan.network),
    }
    for option in filter(unused.get, unused):
        account.warn("", f"{option} was not used: there is no table of distances.")


def _mapping(table: PointTable, role: str, *, skip: str = "") -> list[str]:
    names = (name for name in fields_of(role) if table.chosen.get(name) and name != skip)
    return [
        in_command(f"{name} from {title}", f"the {field_in_words(name)} from {shown(title)}")
        for name in names
        for title in [table.title(name)]
    ]


def _describe_points(
    plan: ReadingPlan, role: str, table: PointTable, options: Options, account: Account
) -> None:
    sheet = table.sheet
    parts = ([] if table.chosen["id"] else ["ids by counting the rows"]) + _mapping(table, role)
    both = role == "clients" and "facilities" not in plan.tables and not plan.layout
    rows = in_command(role, f"each row is a {'client' if role == 'clients' else 'site'}")
    rows += in_command(" (each a site too)", " and a site") if both else ""
    account.read(sheet.name, f"{rows}, with {', '.join(parts)}.")
    account.note(sheet.name, *sheet.notes)
    if sheet.headless:
        account.note(sheet.name, "it has no header, so its first row is a point too.")
    for ids in plan.rejected_ids[role]:
        title = shown(sheet.titles[ids.columns[0]])
        account.note(sheet.name, f"{title} repeats or has gaps, so it is not the id.")
    if short := [sheet.titles[column] for column in shortened_codes(table)]:
        account.warn(
            sheet.name,
            f"leading zeros are missing in {named('column', short)}, so the ids are not the "
            "census's. Keep such codes as text; in pandas, read them with dtype=str.",
        )
    for warning in table.warnings:
        account.warn(sheet.name, *warning)
    spare = _report_unused(sheet, table.used, account)
    SpareColumns(plan, sheet, spare, options, account).of_points(role, table)


def _report_unused(sheet: Sheet, used: set[int], account: Account) -> list[int]:
    spare = [
        column
        for column, stats in enumerate(sheet.columns)
        if column not in used
        and (stats.filled or sheet.header[column])
        # Sorting or filtering a frame leaves its rows' old numbers, which are not data.
        and not (column < sheet.grid.levels and not sheet.header[column] and not stats.words)
    ]
    if spare:
        titles = named("column", (sheet.titles[column] for column in spare), _MOST_COLUMNS)
        account.note(sheet.name, f"passed over {titles}.")
    return spare


def _describe_layout(
    plan: ReadingPlan, layout: TableLayout, options: Options, account: Account
) -> None:
    sheet, name = layout.sheet, layout.sheet.name
    down, across = ("facilities", "clients") if layout.transposed else ("clients", "facilities")
    if layout.long:
        ends = [sheet.titles[side.column or 0] for side in (layout.clients, layout.facilities)]
        length = " or ".join(sheet.titles[column] for column in layout.lengths)
        account.read(
            name,
            in_command(
                f"a long table, with client from {ends[0]}, facility from {ends[1]}, distance "
                f"from {length}.",
                f"each row is a trip from the client in {shown(ends[0])} to the site in "
                f"{shown(ends[1])}, with its length in {shown(length)}.",
            ),
        )
    else:
        side = "" if layout.down.column is None else f" from {sheet.titles[layout.down.column]}"
        account.read(
            name,
            f"a wide table. Its rows are the {down}{side} ({_label_summary(layout.down)}), "
            f"and its columns the {across} ({_label_summary(layout.across)}).",
        )
    account.note(name, *sheet.notes)
    taken: set[str] = set()
    for role, table in plan.embedded.items():
        if parts := _mapping(table, role, skip="id"):
            account.read(
                name, f"it also gives the {role} {in_command('their ')}{', '.join(parts)}."
            )
        taken |= {table.sheet.header[column] for column in table.used}
        for warning in table.warnings:
            account.warn(name, *warning)
    used = layout.used | {column for column, title in enumerate(sheet.titles) if title in taken}
    spare = _report_unused(sheet, used, account)
    if rows := [label for label in layout.down.metadata if label not in taken]:
        account.note(name, f"passed over {named('row', rows)}.")
    _warn_of_guesses(plan, layout, options, account)
    SpareColumns(plan, sheet, spare, options, account).of_distances(layout)


def _warn_of_guesses(
    plan: ReadingPlan, layout: TableLayout, options: Options, account: Account
) -> None:
    name = layout.sheet.name
    for role, side in layout.sides.items():
        if side.by_position:
            order = f"in the order of {plan.tables[role].sheet.name}"
            account.warn(name, f"it has no ids for the {role}, so they go by position, {order}.")
        elif side.generated and not side.join:
            account.note(name, f"it has no ids for the {role}, so they are named by position.")
    if plan.distances_only and not layout.long and not options.rows:
        advice = in_command(
            "; --rows turns it. If it is a table of points, name its coordinates "
            "(--column x=HEADER --column y=HEADER)"
        )
        doubt = which_rows("rows", layout.transposed)
        account.warn(name, f"it was read as a table of distances{advice}.", doubt)
    opposite = next(
        (other for other in plan.other_layouts if other.transposed != layout.transposed), None
    )
    as_good = opposite and opposite.share_joined >= layout.share_joined > 0
    headers_decide = opposite and layout.long and layout.hint > opposite.hint
    # In a square table only asymmetric distances matter, and those are reported later.
    as_good = as_good and {*layout.clients.labels.all} != {*layout.facilities.labels.all}
    if as_good and not plan.distances_only and not headers_decide:
        option = in_command(f" (--rows {'clients' if layout.transposed else 'facilities'})")
        account.read(name, f"its ids would fit the other way round too{option}.")
    if _looks_like_links(layout):
        account.warn(
            name,
            "it looks like the links of a network, but was read as whole trips, so a pair that it "
            "does not list has no route."
            + in_command(" To travel by the shortest path along the links, say so (--network)."),
            is_it_a_network(0),
        )


def _looks_like_links(layout: TableLayout) -> bool:
    """Whether a long table's two columns share labels, and list few of their pairs."""
    starts, ends = ({*side.labels.all} for side in layout.sides.values())
    nodes, rows = len(starts | ends), layout.sheet.height
    sparse = rows < min(0.8 * len(starts) * len(ends), _MOST_LINKS_A_NODE * nodes)
    # A table of each pair once, in one direction, is complete.
    complete = 2 * rows in (nodes * (nodes - 1), nodes * (nodes + 1))
    return layout.long and bool(starts & ends) and sparse and not complete


def _label_summary(side: Side) -> str:
    count = f"{len(side.labels):,}"
    return count if side.generated else f"{count}: {listed(map(shown, side.labels.all), 6)}"
