"""Tries each mutant of the templates against the proof and the scenarios (docs/mutation.md).

`python -m strilka_hil.mutation FOLDER` brings FOLDER/mutants.json up to date.
"""

import argparse
import json
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path

from strilka.textfile import write_whole
from strilka_hil.mutants import Mutant, all_mutants
from strilka_hil.trial import Trial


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
        write_whole(folder / "mutants.json", f"{text}\n".encode())

    def killer(self, key: str) -> str | None:
        return self.refuted.get(key) or self.failed.get(key)

    def fates(self) -> dict[str, dict[str, str]]:
        return {"refuted": self.refuted, "failed": self.failed, "harmless": self.harmless}

    def forget(self, key: str) -> None:
        for listed in self.fates().values():
            listed.pop(key, None)

    def likely(self, key: str) -> list[str]:
        """What has killed other mutants of its function, and then of its template."""
        killers = {**self.refuted, **self.failed}
        return [
            name
            for kin in (key[: key.index(":") + 1], key[: key.index(".") + 1])
            for name, _ in Counter(v for k, v in killers.items() if k.startswith(kin)).most_common()
        ]

    def judge(self, mutant: Mutant, trial: Trial) -> bool:
        """Tries it and enters its fate. False if it survives, and is not listed as harmless."""
        key, killer = mutant.key, self.killer(mutant.key)
        if not (killer and trial.kills(killer, mutant)):
            killer = trial.killer(mutant, self.likely(key))
        if killer is None and key in self.harmless:
            return True
        self.forget(key)
        if killer:
            (self.failed if killer.endswith(".scn") else self.refuted)[key] = killer
        return killer is not None


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m strilka_hil.mutation", description=__doc__)
    parser.add_argument("folder", type=Path, help="that holds the folders of scenarios")
    parser.add_argument("--new", action="store_true", help="try only mutants that are not listed")
    options = parser.parse_args()
    if not (options.folder / "mutants.json").is_file():
        parser.error(f"{options.folder} has no mutants.json. Try hil/scenarios.")
    ledger, trial, mutants = Ledger.read(options.folder), Trial(options.folder), all_mutants()
    listed = {key for keys in ledger.fates().values() for key in keys}
    for key in listed.difference(mutant.key for mutant in mutants):
        ledger.forget(key)
    survivors = 0
    for mutant in mutants:
        if not (options.new and mutant.key in listed):
            if not ledger.judge(mutant, trial):
                survivors += 1
                print(f"survives: {mutant.key}", flush=True)
            ledger.write(options.folder)  # A run is long, and one that is stopped loses nothing.
    ledger.write(options.folder)
    counts = ", ".join(f"{len(keys)} {fate}" for fate, keys in ledger.fates().items())
    print(f"{len(mutants)} mutants: {counts}, {survivors} survived")
    return 1 if survivors else 0


if __name__ == "__main__":
    raise SystemExit(main())
