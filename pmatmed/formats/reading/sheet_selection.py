"""Selects the sheet or layer that holds each role's table."""

from collections.abc import Mapping
from itertools import islice

from pmatmed.errors import InputError
from pmatmed.formats.grids.grid import Dataset, SheetRef
from pmatmed.formats.headers import folded, is_known_header
from pmatmed.formats.reading.account import Account, named
from pmatmed.formats.reading.options import ROLES, Options
from pmatmed.model.fields import shown
from pmatmed.model.wording import listed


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
    for role, dataset in datasets.items():
        if role not in chosen and (ref := _likeliest(dataset, role, chosen, options)):
            chosen[role] = ref
    chosen = {role: chosen[role] for role in ROLES if role in chosen}
    for dataset in dict.fromkeys(datasets.values()):
        _report_selection(dataset, chosen, account, guessed=len(chosen) > sure)
    if not chosen.keys() & {"clients", "distances"}:
        raise InputError("Give a table of clients, or of distances.")
    return chosen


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
        raise InputError(
            f"{dataset.name}: which are the lengths, {titles}? "
            f"Choose one (--column distance={visible[0].title})."
        )
    free = [ref for ref in visible if ref not in taken.values()]
    asked = {folded(header) for header in options.columns.values() if header}
    best, best_fitness = None, (0, False)
    for ref in free:
        try:
            top = [row.cells for row in islice(ref.grid().rows(), 60) if any(row.cells)]
        except InputError:
            if (
                dataset.noun == "layer"
            ):  # such as roads; if no layer is usable, that is reported later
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
        problem = f"every {dataset.noun} is hidden; --sheet {role}=NAME chooses one"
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
            tell = account.warn if guessed and not hidden else account.note
            tell(dataset.name, f"passed over {which}; --sheet ROLE=NAME uses one.")
