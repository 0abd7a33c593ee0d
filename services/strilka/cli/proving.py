"""The child process of `require_proof`: a plan and a table in, the proved logic's hash out."""

import gc
import os
import pickle
import signal
import sys

from strilka.cli.prove import Meter
from strilka.logic.build import build_logic
from strilka.proof.cache import CachedProof


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.disable()
    parent, plan, table, folder = pickle.load(sys.stdin.buffer)
    logic = build_logic(plan, table)
    cached = CachedProof(folder, plan, table, logic)
    if not cached.is_there():
        from strilka.proof import prover, report

        meter = Meter(plan.name)

        def progress(doing: str, done: int, total: int) -> None:
            if os.getppid() != parent:
                sys.exit(1)
            meter.show(doing, done, total)

        verdict = prover.prove(plan, table, logic, first_failure=True, progress=progress)
        if verdict.result is not prover.Result.PROVED:
            why = report.reason(verdict) or verdict.refutations[0].text
            print(f"{plan.name}: {verdict.result}. {why}", file=sys.stderr)
            return 1
        cached.keep()
        print(f"{plan.name}: proved.", file=sys.stderr)
    print(logic.digest.hex())
    return 0


if __name__ == "__main__":
    sys.exit(main())
