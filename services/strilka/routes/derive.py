"""From a plan to its route table."""

from collections.abc import Iterator

from strilka.errors import InputError
from strilka.names import fold
from strilka.plan.model import Plan, SectionId, Signal, SignalId
from strilka.plan.track import Track
from strilka.routes.flank import protect, with_partners
from strilka.routes.model import Route, RouteKind, RouteTable
from strilka.routes.search import Path, PathSearch

MOST_ROUTES = 50_000


def derive_routes(plan: Plan) -> RouteTable:
    track = Track(plan)
    routes: list[Route] = []
    taken: set[str] = set()
    for kind in RouteKind:
        search = PathSearch(track, kind)
        for signal in plan.signals.values():
            if signal.starts_trains if kind is RouteKind.TRAIN else signal.shunts:
                routes += _routes_from(plan, signal, kind, search, taken)
            if len(routes) > MOST_ROUTES:
                message = f"the plan has more than {MOST_ROUTES:,} routes. Lower 'variants'."
                raise InputError.of(message)
    return RouteTable(tuple(protect(track, routes)))


def _routes_from(
    plan: Plan, signal: Signal, kind: RouteKind, search: PathSearch, taken: set[str]
) -> Iterator[Route]:
    by_end: dict[SectionId, list[Path]] = {}
    for path in search.paths(signal, plan.variants + 1):
        by_end.setdefault(path.finish.line or path.sections[-1], []).append(path)
    for to in sorted(by_end):
        for rank, path in enumerate(_kept(by_end[to], plan.variants)):
            locks = with_partners(plan, path.points)
            yield Route(
                id=route_id(signal.name, kind, to, rank, taken),
                kind=kind,
                start=signal.name,
                to=to,
                main=rank == 0,
                sections=path.sections,
                points=path.points,
                flank={point: lie for point, lie in locks.items() if point not in path.points},
                end_signal=path.finish.signal,
            )


def _kept(paths: list[Path], variants: int) -> list[Path]:
    """The main path and the best variants, and always one path up to each signal."""
    paths.sort(key=lambda path: (path.cost, "".join(path.points.values())))
    kept = paths[: variants + 1]
    for path in paths[variants + 1 :]:
        if path.finish.signal and all(path.finish != each.finish for each in kept):
            kept.append(path)
    return kept


def route_id(start: SignalId, kind: RouteKind, to: SectionId, rank: int, taken: set[str]) -> str:
    """`Ч-4П` for a train, `М2~4П` for a shunt, and `/1`, `/2` after it for the variants."""
    name = f"{start}{'-' if kind is RouteKind.TRAIN else '~'}{to}"
    if rank:
        name += f"/{rank}"
    while fold(name) in taken:  # Signal A-B to C, and signal A to B-C.
        name += "'"
    taken.add(fold(name))
    return name
