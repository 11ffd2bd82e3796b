"""Selects the sheet or layer that holds each role's table."""

from collections.abc import Mapping
from itertools import islice

from pmatmed.errors import InputError, in_command
from pmatmed.formats.grids.features import holds_lines
from pmatmed.formats.grids.grid import Dataset, SheetRef
from pmatmed.formats.headers import folded, is_known_header
from pmatmed.formats.reading.account import Account, named
from pmatmed.formats.reading.doubts import Answer, Doubt, Unsettled, column_flag
from pmatmed.formats.reading.options import ROLES, Options
from pmatmed.model.fields import shown
from pmatmed.model.wording import listed

_MOST_OFFERED = 6


def select_sheets(
    datasets: Mapping[str, Dataset], options: Options, account: Account
) -> dict[str, SheetRef]:
    """Select a sheet for each role. A role with no file may have a named sheet in the first."""
    if not datasets:
        raise InputError("Give a table of clients, or of distances.")
    first = next(datasets[role] for role in ROLES if role in datasets)
    chosen: dict[str, SheetRef] = {}
    for role in ROLES:
        if ref := _named_sheet(datasets.get(role, first), role, options):
            chosen[role] = ref
    sure = len(chosen)
    if options.network and "distances" not in chosen:
        chosen |= _network_sheet(datasets.get("distances", first), "distances" in datasets)
    for role, dataset in datasets.items():
        if role not in chosen and (ref := _likeliest(dataset, role, chosen, options)):
            chosen[role] = ref
    chosen = {role: chosen[role] for role in ROLES if role in chosen}
    for dataset in dict.fromkeys(datasets.values()):
        _report_selection(dataset, chosen, account, guessed=len(chosen) > sure)
    if not chosen.keys() & {"clients", "distances"}:
        raise InputError("Give a table of clients, or of distances.")
    return chosen


def _network_sheet(dataset: Dataset, is_distances: bool) -> dict[str, SheetRef]:
    """The first layer of lines; or else an edge list that was given in place of the clients."""
    gis = dataset.noun == "layer" or len(dataset.sheets) == 1
    for ref in dataset.sheets if gis else ():
        if holds_lines(ref.grid()):
            return {"distances": ref}
    visible = [ref for ref in dataset.sheets if not ref.hidden]
    return {"distances": visible[0]} if visible and not is_distances else {}


def _named_sheet(dataset: Dataset, role: str, options: Options) -> SheetRef | None:
    title = options.sheets.get(role)
    if title is None and dataset.alternatives:
        title = next(iter(options.headers("distances", "distance")), None)
    if title is None:
        fitting = (ref for ref in dataset.sheets if folded(ref.title.strip()) == role)
        return next((ref for ref in fitting if not ref.hidden and not dataset.alternatives), None)
    if dataset.alternatives and role == "facilities" and role not in options.sheets:
        return None
    for form in (str, lambda text: folded(text.strip())):
        for ref in dataset.sheets:
            if ref.title and form(ref.title) == form(title):
                return ref
    titles = listed((shown(ref.title) for ref in dataset.sheets if ref.title), 15)
    raise InputError(
        f"{dataset.name}: no {dataset.noun} is called {shown(title)}; it has {titles}."
    )


def _likeliest(
    dataset: Dataset, role: str, taken: Mapping[str, SheetRef], options: Options
) -> SheetRef | None:
    """The first unused sheet that looks like a table. None if the role is to have no sheet."""
    visible = [ref for ref in dataset.sheets if not ref.hidden]
    if dataset.alternatives and taken.get("distances") in visible:
        return None
    if dataset.alternatives and len(visible) > 1:
        titles = " or ".join(shown(sheet.title) for sheet in visible)
        choose = f"Choose one ({column_flag('distance', visible[0].title)})."
        raise Unsettled(
            f"{dataset.name}: "
            + in_command(f"which are the lengths, {titles}? {choose}", "it has several tables."),
            _which_sheet("Which are the lengths?", "distances", visible, None),
        )
    free = [ref for ref in visible if ref not in taken.values()]
    if options.network and role == "clients" and not free:
        return None
    asked = {folded(header) for header in options.columns.values() if header}
    best, best_fitness = None, (0, False)
    for ref in free:
        try:
            top = [row.cells for row in islice(ref.grid().rows(), 60) if any(row.cells)]
        except InputError:
            # Such as roads. If no layer is usable, that is reported later.
            if dataset.noun == "layer" or role == "distances":
                continue
            raise
        shape = min(2, len(top)) * min(2, max(map(len, top), default=0))
        known = role == "distances" or any(
            is_known_header(cell) or folded(cell) in asked for cells in top for cell in cells[:100]
        )
        if (fitness := (shape, known or len(top[0] if top else "") > 2)) > best_fitness:
            best, best_fitness = ref, fitness
        if fitness == (4, True):
            break
    if role == "clients" and "distances" in taken and best_fitness[0] < 2:
        return None
    if best is None and not visible:
        problem = f"every {dataset.noun} is hidden" + in_command(
            f"; --sheet {role}=NAME chooses one"
        )
        raise InputError(f"{dataset.name}: {problem if dataset.sheets else 'the file is empty'}.")
    return best or visible[0]


def _report_selection(
    dataset: Dataset, chosen: Mapping[str, SheetRef], account: Account, *, guessed: bool
) -> None:
    account.note(dataset.name, *dataset.notes)
    used = [f"{role} from the {dataset.noun} {shown(ref.title)}" for role, ref in chosen.items()
            if ref in dataset.sheets and ref.title]  # fmt: skip
    if used:
        account.read(dataset.name, f"{', '.join(used)}.")
    for hidden in (False, True):
        titles = [
            p.title for p in dataset.sheets if p.hidden == hidden and p not in chosen.values()
        ]
        if titles:
            which = named(f"hidden {dataset.noun}" if hidden else dataset.noun, titles, 40)
            # Unless each sheet was named or asked for, the wrong one may have been read.
            passed = f"passed over {which}{in_command('; --sheet ROLE=NAME uses one')}."
            if guessed and not hidden:
                account.warn(dataset.name, passed, _which_is_first(dataset, chosen))
            else:
                account.note(dataset.name, passed)


def _which_is_first(dataset: Dataset, chosen: Mapping[str, SheetRef]) -> Doubt | None:
    """Ask for the sheet of the first role that this dataset has."""
    visible = [ref for ref in dataset.sheets if not ref.hidden]
    for role, ref in chosen.items():
        if ref in visible[:_MOST_OFFERED]:
            return _which_sheet(f"Which {dataset.noun} has the {role}?", role, visible, ref)
    return None


def _which_sheet(question: str, role: str, refs: list[SheetRef], assumed: SheetRef | None) -> Doubt:
    answers = [Answer(ref.title, {"sheets": {role: ref.title}}, quoted=True) for ref in refs]
    return Doubt(question, answers[:_MOST_OFFERED], refs.index(assumed) if assumed else None)
