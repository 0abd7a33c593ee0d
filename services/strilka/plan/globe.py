"""Places on the WGS 84 ellipsoid. Distances are straight through space, so nothing is projected."""

import math
from typing import NamedTuple

RADIUS_M = 6_378_137.0
_ECCENTRICITY_2 = 6.69437999014e-3

Vector = tuple[float, float, float]


class LatLon(NamedTuple):
    lat_deg: float
    lon_deg: float


def in_space(place: LatLon) -> Vector:
    """Metres from the centre of the Earth."""
    lat, lon = math.radians(place.lat_deg), math.radians(place.lon_deg)
    normal_m = RADIUS_M / math.sqrt(1 - _ECCENTRICITY_2 * math.sin(lat) ** 2)
    out_m = normal_m * math.cos(lat)
    up_m = normal_m * (1 - _ECCENTRICITY_2) * math.sin(lat)
    return out_m * math.cos(lon), out_m * math.sin(lon), up_m


def on_ground(vector: Vector) -> LatLon:
    """For a vector that ends at or near the surface."""
    x, y, z = vector
    lat = math.atan2(z, (1 - _ECCENTRICITY_2) * math.hypot(x, y))
    return LatLon(math.degrees(lat), math.degrees(math.atan2(y, x)))


def shifted(place: LatLon, east_m: float, north_m: float) -> LatLon:
    lat, lon = math.radians(place.lat_deg), math.radians(place.lon_deg)
    x, y, z = in_space(place)
    inward_m = north_m * math.sin(lat)
    x -= east_m * math.sin(lon) + inward_m * math.cos(lon)
    y += east_m * math.cos(lon) - inward_m * math.sin(lon)
    return on_ground((x, y, z + north_m * math.cos(lat)))
