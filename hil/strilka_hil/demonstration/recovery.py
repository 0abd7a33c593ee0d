"""Clears up after faults, and after other people."""

from collections.abc import Collection, Iterator

from strilka.plan.model import SectionKind
from strilka_hil.demonstration.panel import Panel, Stopwatch

_LEFT_LOCKED_S = 30
_UNUSED_S = 300
_STRANDED_S = 120
_LONGEST_WAIT_S = 1800
_JAM_S = 900


class Recovery:
    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._idle, self._stranded = Stopwatch(), Stopwatch()

    def lines(self, wanted: Collection[str], now_s: float) -> list[str]:
        """What to try, in order. `wanted` are the signals that trains need."""
        return [*self._points(), *self._locks(wanted, now_s), *self._trains(now_s)]

    def _points(self) -> Iterator[str]:
        for name, point in self._panel.points.items():
            if point["position"] != "undetected":
                if point["trailed"]:
                    yield f"acknowledge point {name}"
            elif not (point["moving"] or point["locked"] or point["blocked"] or point["trailed"]):
                # A throw was cut short. An obstruction bars only one of the two ways.
                yield from (f"throw {name} {lie}" for lie in ("plus", "minus"))

    def _locks(self, wanted: Collection[str], now_s: float) -> Iterator[str]:
        """RT-14 for a route that is whole, and RT-16 for whatever that cannot free."""
        panel = self._panel
        held: dict[str, list[str]] = {}
        for name, section in panel.sections.items():
            if section["locked"] and section["release_s"] is None:
                held.setdefault(section["route"] or panel.station_of[name], []).append(name)
        idle = [by for by, sections in held.items() if not self._in_use(by, sections, wanted)]
        for by, idle_s in self._idle.read(idle, now_s).items():
            route = panel.table.by_id.get(by)
            whole = route if route and panel.route_from(route.start) is route else None
            if whole and idle_s > _UNUSED_S:
                yield f"cancel {whole.start}"
            if idle_s > _LEFT_LOCKED_S + (_UNUSED_S if whole else 0):
                yield f"release {' '.join(held[by])}"

    def _in_use(self, by: str, sections: list[str], wanted: Collection[str]) -> bool:
        panel = self._panel
        if (route := panel.table.by_id.get(by)) and panel.route_from(route.start) is route:
            if panel.signals[route.start]["cancel_s"] is not None:
                return True
            if route.start in wanted and panel.is_open(route.start):
                return True
        throat = (s for s in panel.plan.sections.values() if s.kind is SectionKind.THROAT)
        return any(each.name in sections and not panel.is_clear(each.name) for each in throat)

    def _trains(self, now_s: float) -> Iterator[str]:
        """Takes off those that have overrun a signal, or been sent where no way leads on."""
        panel = self._panel
        standing = [train for train in panel.trains if train.service and train.stood_s]
        stranded = (t.id for t in standing if not t.at_signal or panel.is_open(t.at_signal.name))
        stranded_s = self._stranded.read(stranded, now_s)
        for train in standing:
            # While others of its direction get through, it has only been unlucky with its turns.
            alike = (each for each in panel.trains if each.service and each.east == train.east)
            jammed = train.stood_s > _LONGEST_WAIT_S and all(t.stood_s > _JAM_S for t in alike)
            if jammed or stranded_s.get(train.id, 0) > _STRANDED_S:
                yield f"remove {train.id}"
