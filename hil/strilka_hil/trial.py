"""The checks that a mutant has to get past: the proof of each small plan, and the scenarios."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from unittest.mock import patch

from strilka.bus.core import Core
from strilka.bus.roster import Roster
from strilka.bus.site import CHANNELS, Site
from strilka.interlocking.channel import Channel
from strilka.language.script import Script, read_script
from strilka.logic.build import build_logic
from strilka.logic.circuit import Logic
from strilka.logic.evaluators import Evaluator
from strilka.logic.evaluators.compiled import Compiled
from strilka.logic.expr import Relay
from strilka.logic.refusal import Refusal
from strilka.logic.relays import FAR_WORDS
from strilka.proof.line import handshake
from strilka.proof.line.end import Shape
from strilka.proof.line.verdict import LineVerdict, lines_of
from strilka.proof.prover import Result, prove
from strilka.routes.derive import derive_routes
from strilka.routes.tables.reader import read_table
from strilka_hil.mutants import Mutant
from strilka_hil.rig import NotReadyError, Rig
from strilka_hil.scenario import play

FOLDERS = ("rules", "line", "station", "detection", "moving-block")
TOO_LARGE = ("demo.yaml",)
"""Plans whose scenarios are left out: each costs as much as twenty others."""
SPEED = 10
"""A virtual run costs by its heartbeats, and a faster railway needs fewer of them."""
SEARCH_CYCLES = 8
LINE_STATES = 40_000
"""Some mutants of the handshake have no end of states. A sound line has about 5,000."""
_SEEN_ROLES = (
    *FAR_WORDS, "_coil", "trailed", "stuck", "drive_plus", "drive_minus", "receiving",
    "stripe", "night", "blackout", "resetting", "reads_clear",
)  # fmt: skip


def _is_seen(relay: Relay) -> bool:
    kind, _, role = relay.name
    return kind == "code" or role.endswith(_SEEN_ROLES) or role.startswith(("shows_", "locked"))


def _answer_to(command: str) -> str:
    """The two throws of a point share one answer."""
    role = command.replace("plus_", "").replace("minus_", "").replace("asked", "accepted")
    return "throw_accepted" if command in ("plus_asked", "minus_asked") else role


class _Station:
    """One station with one logic, sound or not."""

    def __init__(self, site: Site, logic: Logic) -> None:
        self.site, self.logic = site, logic

    def prove(self) -> Result:
        plan, table, logic = self.site.plan, self.site.table, self.logic
        return prove(plan, table, logic, first_failure=True, search_cycles=SEARCH_CYCLES).result

    def sights(self, cycles: Iterable[bytes]) -> Iterator[object]:
        """What an operator, the field and the neighbours would see, given the inputs of a run."""
        now = bytes(len(self.logic.relays))
        for inputs in cycles:
            if (now, inputs) not in self._cycles:
                self._cycles[now, inputs] = self._cycle(now, inputs)
            now, sight = self._cycles[now, inputs]
            yield sight

    def _cycle(self, before: bytes, inputs: bytes) -> tuple[bytes, object]:
        now = self._evaluator.step(before, inputs)
        refusal = Refusal(self.site.plan, self.site.table, self.logic, now, before)
        answered = [relay for asked, relay in self._answers if inputs[asked]]
        answers = [(now[relay.index], refusal.causes(relay)) for relay in answered]
        return now, (bytes(map(now.__getitem__, self._seen)), answers)

    @cached_property
    def _cycles(self) -> dict[tuple[bytes, bytes], tuple[bytes, object]]:
        """Runs begin alike, and come to rest often."""
        return {}

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Compiled(self.logic)

    @cached_property
    def _seen(self) -> list[int]:
        return [relay.index for _, relay in sorted(self.logic.by_name.items()) if _is_seen(relay)]

    @cached_property
    def _answers(self) -> list[tuple[int, Relay]]:
        relays = sorted(self.logic.relays, key=lambda relay: relay.name)
        commands = defaultdict(list)
        for relay in relays:
            if relay.name.role.endswith("asked"):
                commands[relay.name[:2]].append(relay)
        return [
            (asked.index, accepted)
            for accepted in relays
            if accepted.name.role.endswith("accepted")
            for asked in commands[accepted.name[:2]]
            if _answer_to(asked.name.role) == accepted.name.role
        ]


@cache
def _explore(shapes: tuple[Shape, Shape], in_one_station: bool) -> handshake.Finding:
    """Most mutants leave the two ends of a line as they were."""
    # Past the prover's own cache, which must not keep a search that was cut short.
    with patch.object(handshake, "MOST_STATES", LINE_STATES):
        return handshake.explore.__wrapped__(shapes, in_one_station)


class _Plan:
    def __init__(self, script: Script) -> None:
        plan, path = script.plan, script.table_path
        self.site = Site(plan, read_table(path, plan) if path else derive_routes(plan), SPEED)
        self._last: tuple[Mutant, dict[str, _Station]] | None = None

    @cached_property
    def sound(self) -> Mapping[str, _Station]:
        sites = Roster(self.site).stations
        return {each.station: _Station(each, build_logic(each.plan, each.table)) for each in sites}

    def changed_by(self, mutant: Mutant) -> Mapping[str, _Station]:
        if self._last is None or self._last[0] is not mutant:
            changed = {
                name: _Station(sound.site, logic)
                for name, sound in self.sound.items()
                if (logic := mutant.build(sound.site)).digest != sound.logic.digest
            }
            self._last = mutant, changed
        return self._last[1]

    def kills(self, mutant: Mutant) -> bool:
        if Result.REFUTED not in self._results(self.changed_by(mutant)):
            return False
        if not self._is_proved:
            raise AssertionError(f"{self.site.plan.name} is not proved even with no term dropped")
        return True

    def _results(self, changed: Mapping[str, _Station]) -> Iterator[Result]:
        yield from (station.prove() for station in changed.values())
        if changed:
            logics = [station.logic for station in {**self.sound, **changed}.values()]
            for line in lines_of(self.site.plan, logics):
                yield LineVerdict(line, _explore(line.shapes, line.in_one_station)).result

    @cached_property
    def _is_proved(self) -> bool:
        return all(result is Result.PROVED for result in self._results(self.sound))


class _Tape:
    """An evaluator that keeps the inputs of each cycle that can tell anything."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.cycles: list[bytes] = []

    def step(self, before: bytes, inputs: bytes) -> bytes:
        if self.cycles[-3:] != [inputs] * 3:
            self.cycles.append(inputs)
        return self._evaluator.step(before, inputs)


class _TapedRig(Rig):
    def __init__(self, site: Site) -> None:
        self.tapes: dict[str, _Tape] = {}
        super().__init__(site)

    def start(self, name: str, known_empty: bool = False, site: Site | None = None) -> Core:
        core = super().start(name, known_empty, site)
        if isinstance(core, Channel) and core.link.name == CHANNELS[0]:
            machine = core.executor.machine
            machine.evaluator = self.tapes[core.site.station] = _Tape(machine.evaluator)
        return core


class _Scenario:
    def __init__(self, script: Script, plan: _Plan) -> None:
        self.script, self.plan = script, plan

    def kills(self, mutant: Mutant) -> bool:
        self._sound_run  # noqa: B018 - a failure counts only if the sound logic passes.
        try:
            with mutant.applied():
                rig = Rig(self.plan.site)
        except NotReadyError:
            return True
        return not self._passes(rig)

    def may_notice(self, mutant: Mutant) -> bool:
        """Far quicker than playing it. A wrong answer could spare a mutant, but never kill one."""
        for name, station in self.plan.changed_by(mutant).items():
            cycles, sights = self._sound_run[name]
            if any(a != b for a, b in zip(station.sights(cycles), sights, strict=True)):
                return True
        return False

    @cached_property
    def _sound_run(self) -> Mapping[str, tuple[list[bytes], list[object]]]:
        rig = _TapedRig(self.plan.site)
        if not self._passes(rig):
            raise AssertionError(f"{self.script.path} fails even with no term dropped")
        return {
            name: (tape.cycles, list(self.plan.sound[name].sights(tape.cycles)))
            for name, tape in rig.tapes.items()
        }

    def _passes(self, rig: Rig) -> bool:
        return play(self.script, lambda line: rig.do(line).to_json(), rig.state).passed


class Trial:
    """The scenarios of FOLDERS, and the proof of each plan in them. Each is known by its path."""

    def __init__(self, root: Path) -> None:
        self._root = root.resolve()
        self._plans: dict[Path, _Plan] = {}
        self._scenarios: dict[str, _Scenario] = {}
        paths = [path for folder in FOLDERS for path in (self._root / folder).glob("*.scn")]
        for script in map(read_script, sorted(paths)):
            if script.plan_path.name not in TOO_LARGE:
                self._add(script)

    def _add(self, script: Script) -> None:
        source = (script.table_path or script.plan_path).resolve()
        if source not in self._plans:
            self._plans[source] = _Plan(script)
        self._scenarios[self._name(script.path)] = _Scenario(script, self._plans[source])

    def _name(self, path: Path) -> str:
        return path.relative_to(self._root).as_posix()

    @property
    def _proved(self) -> dict[str, _Plan]:
        return {
            self._name(path): plan
            for path, plan in sorted(self._plans.items(), key=lambda p: len(p[1].site.table.routes))
            if path.suffix == ".yaml" and path.is_relative_to(self._root)
        }

    def kills(self, name: str, mutant: Mutant) -> bool:
        check = self._scenarios.get(name) or self._proved.get(name)
        return check is not None and check.kills(mutant)

    def killer(self, mutant: Mutant, likely: Sequence[str] = ()) -> str | None:
        """A plan on which it is refuted, or a scenario that it fails. `likely` go first.

        What one plan does not refute seldom falls on another, so the scenarios come between.
        """
        plans = self._proved
        changed = (name for name in _first(likely, [*plans]) if plans[name].changed_by(mutant))
        refuting = (name if plans[name].kills(mutant) else None for name in changed)
        killer = next(refuting, None) or self._failing(mutant, likely)
        killer = killer or next(filter(None, refuting), None)
        if not (killer or any(plan.changed_by(mutant) for plan in self._plans.values())):
            raise AssertionError(f"no plan has a use for this term; add one that has: {mutant.key}")
        return killer

    def _failing(self, mutant: Mutant, likely: Sequence[str]) -> str | None:
        def cost(name: str) -> int:
            scenario = self._scenarios[name]
            return len(scenario.script.lines) * len(scenario.plan.site.plan.sections)

        for name in _first(likely, sorted(self._scenarios, key=cost)):
            scenario = self._scenarios[name]
            if scenario.may_notice(mutant) and scenario.kills(mutant):
                return name
        return None


def _first(likely: Sequence[str], names: Sequence[str]) -> list[str]:
    return list(dict.fromkeys([*(name for name in likely if name in names), *names]))
