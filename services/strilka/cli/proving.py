"""The child process of `require_proof`: a plan and a table in, the proved logics' hashes out."""

import gc
import os
import pickle
import signal
import sys

from strilka.bus.roster import Roster
from strilka.bus.site import Site
from strilka.cli.prove import Meter
from strilka.logic.build import build_logic
from strilka.logic.circuit import Logic
from strilka.proof.cache import CachedLine, CachedProof
from strilka.proof.line.verdict import lines_of, prove_line
from strilka.proof.properties.model import Result


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.disable()
    parent, plan, table, folder = pickle.load(sys.stdin.buffer)
    logics, littered = [], False
    for station in Roster(Site(plan, table)).stations:
        if littered:
            gc.collect()
        logics.append(logic := build_logic(station.plan, station.table))
        cached = CachedProof(folder, station.plan, station.table, logic)
        if littered := not cached.is_there():
            if not _proves(station, logic, parent):
                return 1
            cached.keep()
    for line in lines_of(plan, logics):
        if not (entry := CachedLine(folder, line)).is_there():
            if (verdict := prove_line(line)).result is not Result.PROVED:
                print(f"{plan.name}: {verdict.result}. {verdict.text}", file=sys.stderr)
                return 1
            entry.keep()
    print(*(logic.digest.hex() for logic in logics), flush=True)
    return 0


def _proves(station: Site, logic: Logic, parent: int) -> bool:
    from strilka.proof import prover, report

    plan = station.plan
    meter = Meter(plan.name)

    def progress(doing: str, done: int, total: int) -> None:
        if os.getppid() != parent:
            sys.exit(1)
        meter.show(doing, done, total)

    verdict = prover.prove(plan, station.table, logic, first_failure=True, progress=progress)
    why = verdict.refutations[0].text if verdict.refutations else report.reason(verdict)
    print(f"{plan.name}: {verdict.result}. {why or ''}".rstrip(), file=sys.stderr)
    return verdict.result is Result.PROVED


if __name__ == "__main__":
    os._exit(main())  # The station waits for us, and freeing every object would take a while.
