"""Tries each mutant of the templates against the proof and the scenarios (docs/mutation.md).

`python -m strilka_hil.mutation FOLDER` brings FOLDER/mutants.json up to date.
"""

import argparse
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path

from strilka.bus.site import CHANNELS, Site
from strilka.interlocking.channel import Channel
from strilka.language.script import Script, read_script
from strilka.logic.build import build_logic
from strilka.logic.circuit import Logic
from strilka.logic.evaluators import Evaluator
from strilka.logic.evaluators.compiled import Compiled
from strilka.logic.refusal import Refusal
from strilka.proof.prover import Result, prove
from strilka.routes.derive import derive_routes
from strilka.routes.tables.reader import read_table
from strilka_hil.mutants import Mutant, all_mutants
from strilka_hil.rig import NotReadyError, Rig
from strilka_hil.scenario import play

SPEED = 10
"""A virtual run costs by its heartbeats, and a faster railway needs fewer of them."""
SEARCH_CYCLES = 8
_SEEN_ROLES = ("accepted", "_coil", "trailed", "stuck", "drive_plus", "drive_minus")


@dataclass
class Ledger:
    """What became of each mutant, by its key."""

    refuted: dict[str, str]
    """The plan on which the proof finds a counterexample."""
    failed: dict[str, str]
    """The scenario that fails."""
    harmless: dict[str, str]
    """The reason. These alone are not written by the program."""
    version: int = 1

    @classmethod
    def read(cls, folder: Path) -> "Ledger":
        return cls(**json.loads((folder / "mutants.json").read_text("utf-8")))

    def write(self, folder: Path) -> None:
        text = json.dumps(asdict(self), ensure_ascii=False, indent=1, sort_keys=True)
        (folder / "mutants.json").write_text(text + "\n", "utf-8")

    def killer(self, key: str) -> str | None:
        return self.refuted.get(key) or self.failed.get(key)


class _Station:
    def __init__(self, script: Script) -> None:
        plan, path = script.plan, script.table_path
        self.site = Site(plan, read_table(path, plan) if path else derive_routes(plan), SPEED)
        self.logic = build_logic(plan, self.site.table)

    def prove(self, logic: Logic) -> Result:
        plan, table = self.site.plan, self.site.table
        return prove(plan, table, logic, first_failure=True, search_cycles=SEARCH_CYCLES).result

    def refutes(self, logic: Logic) -> bool:
        if not self._is_proved:
            raise AssertionError(f"{self.site.plan.name} is not proved even with no term dropped")
        return self.prove(logic) is Result.REFUTED

    @cached_property
    def _is_proved(self) -> bool:
        return self.prove(self.logic) is Result.PROVED


class _Tape:
    """An evaluator that keeps the inputs of each cycle."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.cycles: list[bytes] = []

    def step(self, before: bytes, inputs: bytes) -> bytes:
        if self.cycles[-3:] != [inputs] * 3:
            self.cycles.append(inputs)
        return self._evaluator.step(before, inputs)


class _Replay:
    """What an operator would see of one logic, given the inputs of a run."""

    def __init__(self, site: Site, logic: Logic) -> None:
        self._site, self._logic, self._evaluator = site, logic, Compiled(logic)
        self._seen = [
            relay.index
            for name, relay in sorted(logic.by_name.items())
            if name[2].endswith(_SEEN_ROLES) or name[2].startswith(("shows_", "locked"))
        ]
        self._answers = [
            (asked.index, accepted)
            for accepted in logic.relays
            if accepted.name.role.endswith("accepted")
            for asked in logic.relays[: logic.input_count]
            if asked.name[:2] == accepted.name[:2] and asked.name.role.endswith("asked")
        ]

    def sights(self, cycles: list[bytes]) -> Iterator[object]:
        site, now = self._site, bytes(len(self._logic.relays))
        for inputs in cycles:
            before, now = now, self._evaluator.step(now, inputs)
            refusal = Refusal(site.plan, site.table, self._logic, now, before)
            causes = [refusal.causes(relay) for asked, relay in self._answers if inputs[asked]]
            yield [now[index] for index in self._seen], causes


class _Scenario:
    def __init__(self, script: Script, station: _Station) -> None:
        self.script, self.station = script, station

    def fails(self, logic: Logic) -> bool:
        self._sound_run  # noqa: B018 - a failure counts only if the sound logic passes.
        try:
            return not self._passes(Rig(self.station.site, logic=logic))
        except NotReadyError:
            return True

    def may_notice(self, replay: _Replay) -> bool:
        """Far quicker than playing it. A wrong answer could spare a mutant, but never kill one."""
        cycles, sights = self._sound_run
        return any(one != other for one, other in zip(replay.sights(cycles), sights, strict=True))

    @cached_property
    def _sound_run(self) -> tuple[list[bytes], list[object]]:
        site, logic = self.station.site, self.station.logic
        rig = Rig(site, logic=logic)
        channel = rig.network.nodes[CHANNELS[0]].core
        assert isinstance(channel, Channel)
        machine = channel.executor.machine
        tape = machine.evaluator = _Tape(machine.evaluator)
        first = bytearray(rig.desk.picture.relays[: logic.input_count])
        first[logic.relay("station", "", "known_empty").index] = 1
        if not self._passes(rig):
            raise AssertionError(f"{self.script.path} fails even with no term dropped")
        cycles = [bytes(first), *tape.cycles]
        return cycles, list(_Replay(site, logic).sights(cycles))

    def _passes(self, rig: Rig) -> bool:
        return play(self.script, lambda line: rig.do(line).to_json(), rig.state).passed


class Trial:
    """The scenarios of one folder, and the proof on each plan that lies in it."""

    def __init__(self, folder: Path) -> None:
        self._stations: dict[Path, _Station] = {}
        self._scenarios: dict[str, _Scenario] = {}
        for script in map(read_script, sorted(folder.glob("*.scn"))):
            source = script.table_path or script.plan_path
            if source not in self._stations:
                self._stations[source] = _Station(script)
            self._scenarios[script.path.name] = _Scenario(script, self._stations[source])
        plans = [path for path in folder.rglob("*.yaml") if path in self._stations]
        plans.sort(key=lambda path: (len(self._stations[path].logic.relays), path))
        self._proved = {path.name: self._stations[path] for path in plans}

    def killer(self, mutant: Mutant, likely: str | None = None) -> str | None:
        """The plan on which it is refuted, or else a scenario that it fails."""
        if likely and self._kills(likely, mutant):
            return likely
        built = {station: mutant.build(station.site) for station in self._stations.values()}
        changed = {s: logic for s, logic in built.items() if logic.digest != s.logic.digest}
        if not changed:
            raise AssertionError(f"no plan has a use for this term; add one that has: {mutant.key}")
        for name, station in self._proved.items():
            if station in changed and station.refutes(changed[station]):
                return name
        replays = {station: _Replay(station.site, logic) for station, logic in changed.items()}
        for name, scenario in sorted(self._scenarios.items(), key=lambda s: len(s[1].script.lines)):
            replay = replays.get(scenario.station)
            if replay and scenario.may_notice(replay) and scenario.fails(built[scenario.station]):
                return name
        return None

    def _kills(self, name: str, mutant: Mutant) -> bool:
        if station := self._proved.get(name):
            return station.refutes(mutant.build(station.site))
        scenario = self._scenarios.get(name)
        return scenario is not None and scenario.fails(mutant.build(scenario.station.site))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m strilka_hil.mutation", description=__doc__)
    parser.add_argument("folder", type=Path, help="of scenarios, with their plans")
    parser.add_argument("--new", action="store_true", help="try only mutants that are not listed")
    options = parser.parse_args()
    if not (options.folder / "mutants.json").is_file():
        parser.error(f"{options.folder} has no mutants.json. Try hil/scenarios/rules.")
    old, trial, mutants = Ledger.read(options.folder), Trial(options.folder), all_mutants()
    new, counts = replace(old, refuted={}, failed={}, harmless={}), Counter[str]()
    for mutant in mutants:
        key, killer = mutant.key, old.killer(mutant.key)
        if not (options.new and (killer or key in old.harmless)):
            killer = trial.killer(mutant, killer)
        if killer:
            fate = "failed" if killer.endswith(".scn") else "refuted"
            getattr(new, fate)[key] = killer
        elif key in old.harmless:
            fate, new.harmless[key] = "harmless", old.harmless[key]
        else:
            fate = "survived"
            print(f"survives: {key}", flush=True)
        counts[fate] += 1
    new.write(options.folder)
    print(f"{len(mutants)} mutants:", ", ".join(f"{n} {fate}" for fate, n in counts.most_common()))
    return 1 if counts["survived"] else 0


if __name__ == "__main__":
    raise SystemExit(main())
