"""Runs a scenario, on the virtual clock or on real processes, and says how it went."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from strilka.bus.site import Site
from strilka.language.script import Script
from strilka.language.steps import Expect, ExpectVerdict, Order, SetRoute
from strilka_hil.rig import Rig

Json = dict[str, Any]

ACCIDENTS = ("collision", "derailment", "point-under-train")
"""The referee's findings that fail any scenario. A signal passed at stop is only noted."""


@dataclass
class Report:
    path: Path
    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    seconds: float = 0.0

    @property
    def passed(self) -> bool:
        return not self.failures


def play(script: Script, do: Callable[[str], Json], state: Callable[[], Json]) -> Report:
    """Stops at the first line that fails, since what follows it would prove nothing."""
    report, started, seen = Report(script.path), time.monotonic(), []
    for line in script.lines:
        place = f"{script.path}:{line.number}"
        outcome = do(line.text)
        refused = outcome["status"] == "refused" and isinstance(line.step, SetRoute | Order)
        if not (outcome["ok"] or refused):
            report.failures.append(f"{place}: {line.text}: {outcome['text']}")
        if not isinstance(line.step, Expect | ExpectVerdict) or line is script.lines[-1]:
            if (simulation := state()["simulation"]) is None:
                report.failures.append(f"{place}: the simulator, and so its referee, is not heard.")
            for finding in simulation["findings"] if simulation else ():
                if finding not in seen:
                    seen.append(finding)
                    told = report.failures if finding["kind"] in ACCIDENTS else report.notes
                    told.append(f"{place}: {finding['kind']}: {finding['text']}")
        if report.failures:
            break
    report.seconds = time.monotonic() - started
    return report


def play_virtual(script: Script, site: Site) -> Report:
    rig = Rig(site)
    return play(script, lambda line: rig.do(line).to_json(), rig.state)
