"""The part of the picture's plane that gets a map, and the part of the globe that it shows."""

import math
from dataclasses import dataclass

import numpy as np

from pmatmed.formats.systems import WGS84, system_unit, transformed
from pmatmed.geo.projection import Projection
from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.metrics import EARTH_RADIUS_KM

Box = tuple[float, float, float, float]
"""Left, bottom, right and top; or west, south, east and north."""

_STEP = 1.15


@dataclass(frozen=True)
class Window:
    projection: Projection
    system: str | None
    """The instance's coordinate system; None if it has no place on the globe."""
    box: Box
    span: float
    """The approximate extent of the points."""

    @staticmethod
    def around(points: Floats, projection: Projection, system: str | None) -> "Window":
        """A window that covers a wide or a tall canvas fitted to the points, with a margin.

        Its size and centre are rounded, so that most edits keep the same window and cached map.
        """
        low, high = points.min(axis=0), points.max(axis=0)
        least = (high - low).max() / 3 or 1.0
        wide, tall = (_STEP ** math.ceil(math.log(max(s, least), _STEP)) for s in high - low)
        span = max(wide, tall)
        x, y = (np.round((low + high) / 2 / (span / 8)) * (span / 8)).tolist()
        across, up = max(0.9 * wide, 1.7 * tall), max(0.9 * tall, 0.9 * wide)
        return Window(projection, system, (x - across, y - up, x + across, y + up), span)

    @property
    def span_km(self) -> float:
        if self.projection.middle:
            return self.span * 2 * EARTH_RADIUS_KM / self.projection.diameter
        return self.span * system_unit(self.system or "")[1] / 1000

    def project(self, degrees: Floats) -> Floats:
        """Project rows of longitude and latitude into the picture."""
        if self.projection.middle or not len(degrees):
            return self.projection.project(degrees)
        return transformed(degrees, WGS84, self.system or "")

    def contains(self, points: Floats) -> Flags:
        return np.asarray(((points >= self.box[:2]) & (points <= self.box[2:])).all(axis=1))

    def degrees(self) -> Box | None:
        """The window's bounds in degrees, which may pass 180°; None if it is off the globe."""
        if self.system is None or (self.system == WGS84 and not self.projection.middle):
            return None
        left, bottom, right, top = self.box
        sides = np.linspace(left, right, 21), np.linspace(bottom, top, 21)
        grid = np.stack(np.meshgrid(*sides), axis=-1).reshape(-1, 2)
        if self.projection.middle:
            spots = self.projection.degrees(grid)
        else:
            spots = transformed(grid, self.system, WGS84)
            with np.errstate(invalid="ignore"):  # far outside its region, it has no inverse
                spots = spots[abs(self.project(spots) - grid).max(axis=1) < self.span / 1000]
        if len(spots) < len(grid) / 10:
            return None
        middle = spots[len(spots) // 2, 0]
        east = middle + (spots[:, 0] - middle + 180) % 360 - 180
        south, north = self.contains(self.project(np.array([[middle, -90.0], [middle, 90.0]])))
        low, high = -90 if south else spots[:, 1].min(), 90 if north else spots[:, 1].max()
        return (-180, low, 180, high) if south or north else (east.min(), low, east.max(), high)
