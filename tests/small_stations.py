"""Small plans written in a line or two, for tests that need a station of a particular shape."""

from strilka.plan.reader import parse_plan
from strilka.routes.derive import derive_routes


def plan_text(track, signals="", *, pairs="", extra=""):
    """Pieces are `FROM TO SECTION [LENGTH]`, signals `NAME KIND AT INTO [shunt]`, pairs `A B`.

    Semicolons divide them. A section named L... is on the line, and T... is a station track.
    """
    pieces = _split(track)
    lines = ["strilka: 1", "name: Small", "track:"]
    for start, end, section, *length in pieces:
        metres = length[0] if length else 100
        lines.append(f"  - {{from: {start}, to: {end}, section: {section}, length: {metres}}}")
    lines.append("sections:")
    for section in dict.fromkeys(piece[2] for piece in pieces):
        if kind := {"L": "block", "T": "track"}.get(section[0]):
            lines.append(f"  {section}: {{kind: {kind}}}")
    lines.append("points:")
    lines += [f"  {one}: {{paired: {other}}}" for one, other in _split(pairs)]
    lines.append("signals:")
    for name, kind, at, into, *shunt in _split(signals):
        also = ", shunt: true" if shunt else ""
        lines.append(f"  {name}: {{kind: {kind}, at: {at}, into: {into}{also}}}")
    return "\n".join([*lines, extra])


def station(track, signals="", **more):
    plan = parse_plan(plan_text(track, signals, **more))
    return plan, derive_routes(plan)


def signs(points):
    return " ".join(f"{point}{lie}" for point, lie in points.items())


def _split(text):
    return [each.split() for each in text.split(";") if each.strip()]
