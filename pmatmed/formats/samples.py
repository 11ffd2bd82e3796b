"""Finds and loads the sample instances that ship with the package."""

from functools import cache
from pathlib import Path

from pmatmed.errors import InputError
from pmatmed.formats.instance_json import load
from pmatmed.model.fields import shown
from pmatmed.model.instance import Instance

_PACKAGE = Path(__file__).resolve().parents[1]
HOME = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parent
"""The folder that holds app.py: inside an installed wheel, or the top of the repository."""

SAMPLE_GROUPS = {
    "Start here": (
        *("lake-villages", "town-and-hamlets", "three-fairnesses"),
        *("too-few-sites", "forgotten-site"),
    ),
    "Real data": ("soho-pumps", "soho-streets", "us-cities"),
    "Matroids and distances": ("district-quotas", "clinic-teams", "radial-grid", "travel-times"),
    "Special cases of the proof": (),
    "Worst cases": ("worst-radius", "worst-cost", "worst-shrink-radius", "worst-shrink-cost"),
    "Starts for the challenge": (),
}
"""The groups of the menu, in order. `group_of` fills the two empty ones."""


def group_of(sample: str) -> str:
    listed = (group for group, names in SAMPLE_GROUPS.items() if sample in names)
    is_start = sample.startswith("challenge-")
    return next(listed, "Starts for the challenge" if is_start else "Special cases of the proof")


def menu_position(sample: str) -> tuple[int, int]:
    """Samples that their group does not list tie, and so stay in the order of their files."""
    listed = SAMPLE_GROUPS[group := group_of(sample)]
    return [*SAMPLE_GROUPS].index(group), listed.index(sample) if listed else 0


@cache
def _paths() -> dict[str, Path]:
    """Each sample's path, by name. A prefix gives the order: 01-first.json is 'first'."""
    return {path.stem[3:]: path for path in sorted((HOME / "sample_data").glob("*.json"))}


def sample_names() -> list[str]:
    return [*_paths()]


@cache
def load_sample(name: str) -> Instance:
    if name not in _paths():
        raise InputError(f"There is no sample {shown(name)}; choose from {', '.join(_paths())}.")
    return load(_paths()[name])
