"""The plane that an instance is drawn in, with equal axes."""

import math
from dataclasses import dataclass

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance, coordinates
from pmatmed.model.metrics import EARTH_RADIUS_KM, unit_vectors


@dataclass(frozen=True)
class Projection:
    """The instance's own plane or, for the globe, a stereographic map in the instance's unit.

    That projection keeps angles, and turns each circle on the globe into a true circle.
    """

    middle: tuple[float, float] | None = None
    """The longitude and latitude at which the map touches the globe."""
    diameter: float = 2 * EARTH_RADIUS_KM
    """The globe's diameter, in the instance's unit."""

    @staticmethod
    def of(instance: Instance) -> "Projection":
        points = coordinates([*instance.clients, *instance.facilities])
        points = points[~np.isnan(points).any(axis=1)]
        if not instance.geographic or not points.size:
            return Projection()
        x, y, z = unit_vectors(points).mean(axis=0)
        middle = math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))
        return Projection(middle, 2 * EARTH_RADIUS_KM * instance.units_per_km)

    def project(self, points: Floats) -> Floats:
        if self.middle is None:
            return points
        local = unit_vectors(points) @ self._axes().T
        flat: Floats = self.diameter * local[:, :2] / np.maximum(1 + local[:, 2:], 1e-4)
        return flat

    def unproject(self, x: float, y: float) -> tuple[float, float]:
        if self.middle is None:
            return x, y
        longitude, latitude = self.degrees(np.array([[x, y]]))[0].tolist()
        return longitude, latitude

    def degrees(self, flat: Floats) -> Floats:
        """Points of the map as rows of longitude and latitude."""
        a, b, c = (self.lift(flat) @ self._axes()).T
        angles = np.arctan2(b, a), np.arctan2(c, np.hypot(a, b))
        return np.column_stack([np.degrees(angle) for angle in angles])

    def lift(self, flat: Floats) -> Floats:
        """Points of the map as unit vectors: east, north and up at the middle."""
        scaled = flat / self.diameter
        square = (scaled**2).sum(axis=1, keepdims=True)
        vectors: Floats = np.hstack([2 * scaled, 1 - square]) / (1 + square)
        return vectors

    def circles(self, centres: Floats, radii: Floats) -> Floats:
        """A row (x, y, radius) in the picture, for each circle around a point of the picture."""
        if self.middle is None:
            return np.column_stack([centres, radii])
        out = np.linalg.norm(centres, axis=1)
        direction = centres / np.where(out > 0, out, 1)[:, None]
        angle, spread = np.arctan(out / self.diameter), np.minimum(radii / self.diameter, 1.5)
        near, far = (self.diameter * np.tan(np.minimum(angle + s * spread, 1.55)) for s in (-1, 1))
        return np.column_stack([direction * ((near + far) / 2)[:, None], (far - near) / 2])

    def _axes(self) -> Floats:
        longitude, latitude = self.middle or (0, 0)
        east, north = [longitude + 90, 0], [longitude, latitude + 90]
        return unit_vectors(np.array([east, north, [longitude, latitude]]))
