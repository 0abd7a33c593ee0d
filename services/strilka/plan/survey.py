"""Reads a plan's `coordinates` and `marks`, which tie its track to the ground (OB-5)."""

import math

from strilka.plan.document import Node
from strilka.plan.fields import Fields
from strilka.plan.globe import LatLon, in_space
from strilka.plan.model import End, Leg
from strilka.plan.pieces import Pieces

_SLACK_M = 1.0
_SLACK = 0.005
"""Lengths and coordinates are both rounded, so a piece may seem a little too short."""
_MOST_LISTED = 5


def read_coordinates(node: Node | None, track: Pieces, fields: Fields) -> dict[End, LatLon]:
    before = len(fields.problems.found)
    found: dict[End, LatLon] = {}
    for typed, line, body in fields.named(node, "coordinate"):
        spot = _spot(typed, line, "coordinates", track, fields)
        if body.items is None or len(body.items) != 2:
            message = f"the coordinates of {typed} must be [latitude, longitude], in degrees"
            fields.problems.add(line, f"{message}, such as [48.4647, 35.0462].")
            continue
        lat = fields.number(body.items[0], f"the latitude of {typed}", -85, 85)
        lon = fields.number(body.items[1], f"the longitude of {typed}", -180, 180)
        if spot in found:
            fields.problems.add(line, f"point {spot.name} has coordinates twice. Keep one.")
        elif spot and lat is not None and lon is not None:
            found[spot] = LatLon(lat, lon)
    sound = len(fields.problems.found) == before and not track.ends_lost
    if node and sound and len(found) > 1:
        _check_whole(found, node.line, track, fields)
    return found


def read_marks(node: Node | None, track: Pieces, fields: Fields) -> tuple[str, ...]:
    if node is None or node.empty or node.excused:
        return ()
    if node.items is None:
        fields.problems.add(node.line, "marks must be a list of nodes, such as [km12, km14].")
    marks = []
    for item in node.items or ():
        typed = fields.name(item, "a mark")
        if typed and (spot := _spot(typed, item.line, "marks", track, fields)):
            if spot.leg:
                fields.problems.add(item.line, f"a mark cannot lie in point {spot.name}.")
            marks.append(spot.name)
    return tuple(dict.fromkeys(marks))


def _spot(typed: str, line: int, key: str, track: Pieces, fields: Fields) -> End | None:
    """A node, or a point: by a leg, or by its bare name if no node has that."""
    if (node := track.nodes.find(typed)) is not None:
        return End(node)
    name, _, leg = typed.rpartition(".")
    if (point := track.points.find(name if leg.lower() in list(Leg) else typed)) is not None:
        return End(point, Leg.TOE)
    if track.pieces and not track.ends_lost:
        message = f"{key} names {typed}, which is not in the track."
        fields.problems.add(line, message + fields.hint(typed, [*track.nodes, *track.points]))
    return None


def _check_whole(found: dict[End, LatLon], line: int, track: Pieces, fields: Fields) -> None:
    lacking = [str(spot) for spot in dict.fromkeys(e.spot for e in track.at) if spot not in found]
    if lacking:
        more = f" and {len(lacking) - _MOST_LISTED} more" if len(lacking) > _MOST_LISTED else ""
        message = f"coordinates lacks {', '.join(lacking[:_MOST_LISTED])}{more}."
        fields.problems.add(line, f"{message} Give every node and point, or one alone.")
        return
    for piece, piece_line in zip(track.pieces, track.lines, strict=True):
        apart_m = math.dist(in_space(found[piece.start.spot]), in_space(found[piece.end.spot]))
        if apart_m > piece.length_m * (1 + _SLACK) + _SLACK_M:
            message = (
                f"this piece is {piece.length_m:g} m long, but the coordinates of {piece.start} "
                f"and {piece.end} are {apart_m:.0f} m apart. Mend them, or the length."
            )
            fields.problems.add(piece_line, message)
