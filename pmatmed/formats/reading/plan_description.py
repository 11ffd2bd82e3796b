"""Writes a reading plan into the account, naming every row and column that it leaves unused."""

from pmatmed.formats.headers import fits
from pmatmed.formats.numbers import is_missing
from pmatmed.formats.reading.account import Account, named
from pmatmed.formats.reading.cell_parsers import yes_or_no
from pmatmed.formats.reading.columns import PointTable
from pmatmed.formats.reading.ids import shortened_codes
from pmatmed.formats.reading.layouts import Side, TableLayout
from pmatmed.formats.reading.options import Options, fields_of
from pmatmed.formats.reading.planning import ReadingPlan
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.fields import shown
from pmatmed.model.wording import listed

_MOST_COLUMNS = 60


def describe_plan(plan: ReadingPlan, options: Options, account: Account) -> None:
    for role, table in plan.tables.items():
        _describe_points(plan, role, table, options, account)
    if plan.layout:
        _describe_layout(plan, plan.layout, options, account)
    in_doubt = any(name == "demand" for _, name in plan.questions)
    if not plan.has("demand") and "demand" not in options.fill and not in_doubt:
        account.note("", "There is no demand column, so each client counts 1.")
    if not plan.has("keep"):
        sites = plan.tables.get("facilities", plan.tables.get("clients"))
        for table in filter(None, (sites, plan.embedded.get("facilities"))):
            _suggest_keep(table, account)
    for flag, given in (("--rows", options.rows), ("--no-route", options.no_route)):
        if given and not plan.layout:
            account.warn("", f"{flag} was not used: there is no table of distances.")


def _mapping(table: PointTable, role: str, *, skip: str = "") -> list[str]:
    names = (name for name in fields_of(role) if table.chosen.get(name) and name != skip)
    return [f"{name} from {table.title(name)}" for name in names]


def _describe_points(
    plan: ReadingPlan, role: str, table: PointTable, options: Options, account: Account
) -> None:
    sheet = table.sheet
    parts = ([] if table.chosen["id"] else ["ids by counting the rows"]) + _mapping(table, role)
    both = role == "clients" and "facilities" not in plan.tables and not plan.layout
    account.read(
        sheet.name, f"{role}{' (each a site too)' if both else ''}, with {', '.join(parts)}."
    )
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
        account.warn(sheet.name, warning)
    spare = _report_unused(sheet, table.used, account)
    if role == "clients":
        _suggest_demand(plan, sheet, spare, account)
    numbers = [c for c in spare if sheet.columns[c].numeric and sheet.header[c]]
    unknown = [c for c in numbers if not fits(sheet.header[c], "demand", "code", "row number")]
    if both and len(unknown) > 1 and not sheet.grid.axes:
        titles = listed(shown(sheet.titles[column]) for column in unknown)
        tell = account.warn if unknown == spare else account.note
        tell(sheet.name, f"if {titles} are distances to sites, say so (--rows clients).")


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
        how = f"a long table, with client from {ends[0]}, facility from {ends[1]}, distance from "
        account.read(name, f"{how}{length}.")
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
            account.read(name, f"it also gives the {role} their {', '.join(parts)}.")
        taken |= {table.sheet.header[column] for column in table.used}
        for warning in table.warnings:
            account.warn(name, warning)
    used = layout.used | {column for column, title in enumerate(sheet.titles) if title in taken}
    spare = _report_unused(sheet, used, account)
    if rows := [label for label in layout.down.metadata if label not in taken]:
        account.note(name, f"passed over {named('row', rows)}.")
    _warn_of_guesses(plan, layout, spare, options, account)


def _warn_of_guesses(
    plan: ReadingPlan, layout: TableLayout, spare: list[int], options: Options, account: Account
) -> None:
    sheet, name = layout.sheet, layout.sheet.name
    for role, side in layout.sides.items():
        if side.by_position:
            order = f"in the order of {plan.tables[role].sheet.name}"
            account.warn(name, f"it has no ids for the {role}, so they go by position, {order}.")
        elif side.generated and not side.join:
            account.note(name, f"it has no ids for the {role}, so they are named by position.")
    if plan.distances_only and not layout.long and not options.rows:
        account.warn(
            name,
            "it was read as a table of distances; --rows turns it. If it is a table of points, "
            "name its coordinates (--column x=HEADER --column y=HEADER).",
        )
    opposite = next(
        (other for other in plan.other_layouts if other.transposed != layout.transposed), None
    )
    as_good = opposite and opposite.share_joined >= layout.share_joined > 0
    headers_decide = opposite and layout.long and layout.hint > opposite.hint
    # In a square table only asymmetric distances matter, and those are reported later.
    as_good = as_good and {*layout.clients.labels.all} != {*layout.facilities.labels.all}
    if as_good and not plan.distances_only and not headers_decide:
        other = "clients" if layout.transposed else "facilities"
        account.read(name, f"its ids would fit the other way round too (--rows {other}).")
    lengths = [sheet.titles[c] for c in spare if fits(sheet.header[c], "distance")]
    if layout.long and lengths and not options.headers("distances", "distance"):
        titles = listed(map(shown, lengths))
        account.warn(name, f"{titles} could be the length too (--column distance=HEADER).")
    _suggest_demand(plan, sheet, spare, account)


def _suggest_demand(plan: ReadingPlan, sheet: Sheet, spare: list[int], account: Account) -> None:
    likely = [sheet.titles[c] for c in spare if fits(sheet.header[c], "demand", "amount")]
    if (
        likely
        and not plan.has("demand")
        and not any(name == "demand" for _, name in plan.questions)
    ):
        option = f"--column demand={likely[0]}"
        account.warn(sheet.name, f"{shown(likely[0])} could be the demand ({option}).")


def _label_summary(side: Side) -> str:
    count = f"{len(side.labels):,}"
    return count if side.generated else f"{count}: {listed(map(shown, side.labels.all), 6)}"


def _suggest_keep(table: PointTable, account: Account) -> None:
    for column, stats in enumerate(table.sheet.columns):
        answers = {value: yes_or_no(value) for value in stats.values if not is_missing(value)}
        if column in table.used or None in answers.values() or True not in answers.values():
            continue
        title = table.sheet.titles[column]
        if fits(title, "keep") or any(value.lower() == "existing" for value in answers):
            account.warn(
                table.sheet.name,
                f"{shown(title)} looks like it marks sites that stay open, but it was not applied. "
                f"To keep them: --column keep={title}",
            )
