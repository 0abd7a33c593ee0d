"""`strilka prove`, and the proof that `up` and `run` insist on."""

import gc
import json
import os
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from strilka.cli.plans import AsJson, PlanFile, derive, print_output
from strilka.errors import InputError

if TYPE_CHECKING:
    from strilka.bus.site import Site
    from strilka.proof.prover import Verdict
    from strilka.proof.refutation import Refutation
    from strilka.proof.report import Findings

TIME_LIMIT_S = 600.0
MARK = "# Written by strilka prove, which may write over it. To keep it, remove this line."
_LONGEST_LIMIT_S = 7 * 24 * 3600
_MOST_SCENARIOS = 50


def _file_option(name: str, words: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(name, metavar="FILE", help=words)
    return option


def prove(
    plan_file: PlanFile,
    table_file: Annotated[
        Path | None, _file_option("--table", "Build the logic from this route table.")
    ] = None,
    aiger_file: Annotated[
        Path | None, _file_option("--aiger", "Also write the model as binary AIGER.")
    ] = None,
    scenario_file: Annotated[
        Path | None,
        _file_option("--scenario", "Where to write a refutation. By default, beside the table."),
    ] = None,
    time_limit_s: Annotated[
        float, typer.Option("--time-limit", metavar="SECONDS", help="Then the result is unknown.")
    ] = TIME_LIMIT_S,
    as_json: AsJson = False,
) -> None:
    """Prove the logic of a plan's stations and lines safe, or show how it is not."""
    from strilka.bus.roster import Roster
    from strilka.bus.site import Site
    from strilka.plan.reader import read_plan
    from strilka.proof import report
    from strilka.proof.aiger import write_aiger
    from strilka.proof.properties.model import Result
    from strilka.proof.vacuity import vacuity
    from strilka.routes.tables.difference import differences
    from strilka.routes.tables.reader import read_table
    from strilka.textfile import write_whole

    if not 0 < time_limit_s <= _LONGEST_LIMIT_S:
        raise InputError.of(f"--time-limit must be above 0 and at most {_LONGEST_LIMIT_S} seconds.")
    _check_outputs([plan_file, table_file], aiger_file, scenario_file)
    plan = read_plan(plan_file)
    derived = derive(plan, plan_file)
    table = read_table(table_file, plan) if table_file else derived
    gc.disable()  # Nearly all that is made from here on is kept to the end.
    findings = _findings(Site(plan, table), time_limit_s)
    scenarios = {}
    if table_file and any(each.refutations for each in findings.stations):
        proper = Roster(Site(plan, derived)).stations
        lessons = (
            lesson
            for pair in zip(findings.stations, proper, strict=True)
            for lesson in _lessons(*pair)
        )
        scenarios = _write_scenarios(lessons, plan_file, table_file, scenario_file)
    if aiger_file:
        write_whole(aiger_file, write_aiger(*((s.system, s.invariants) for s in findings.stations)))
    found = [each.to_json() for each in differences(plan, table, derived)] if table_file else []
    systems = (each.system for each in findings.stations)
    vacuities = [vacuity(each.plan, each.table, each.logic) for each in systems]
    facts = report.report(findings, vacuities, found, scenarios)
    if as_json:
        print_output(
            json.dumps(facts, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"
        )
    else:
        print_output(report.as_text(facts))
    if findings.result is not Result.PROVED:
        raise typer.Exit(1)


def _findings(site: "Site", time_limit_s: float) -> "Findings":
    from strilka.bus.roster import Roster
    from strilka.logic.build import build_logic
    from strilka.proof import prover
    from strilka.proof.line.handshake import Finding
    from strilka.proof.line.verdict import LineVerdict, lines_of, prove_line
    from strilka.proof.report import Findings

    end_s, stations = time.monotonic() + time_limit_s, []
    for station in Roster(site).stations:
        plan, table = station.plan, station.table
        logic, left_s = build_logic(plan, table), end_s - time.monotonic()
        show = Meter(plan.name).show
        stations.append(prover.prove(plan, table, logic, time_limit_s=left_s, progress=show))
    lines = [
        prove_line(line) if time.monotonic() < end_s else LineVerdict(line, Finding(0, False))
        for line in lines_of(site.plan, [each.system.logic for each in stations])
    ]
    return Findings(site.plan.name, stations, lines)


def require_proof(site: "Site", cache_folder: Path) -> str:
    """The stations' logic hashes, joined by spaces, if all is proved. If not, exits with 1.

    The prover runs in a process of its own, so that its memory is given back.
    """
    import pickle
    import subprocess

    child = subprocess.run(
        [sys.executable, "-P", "-m", "strilka.cli.proving"],
        input=pickle.dumps((os.getpid(), site.plan, site.table, cache_folder)),
        stdout=subprocess.PIPE,
        check=False,
        # The solver roams over its memory, and is a tenth faster on huge pages.
        env={"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1", **os.environ},
        start_new_session=True,  # Ctrl-C is ours: the solver answers it with a traceback.
    )
    if child.returncode or not child.stdout.strip():
        print(
            "This logic is not proved safe, so it is not started. `strilka prove` tells more. "
            "To run it in simulation all the same, add --unproved.",
            file=sys.stderr,
        )
        raise typer.Exit(1)
    return child.stdout.decode().strip()


class Meter:
    """Progress on standard error: a line for each stage, and another every few seconds."""

    _EVERY_S = 2.0

    def __init__(self, name: str) -> None:
        self._name = name
        self._doing = ""
        self._due_s = 0.0

    def show(self, doing: str, done: int, total: int) -> None:
        if (now_s := time.monotonic()) >= self._due_s or doing != self._doing:
            self._doing, self._due_s = doing, now_s + self._EVERY_S
            share = f", {100 * done // total} %" if done else ""
            print(f"{self._name}: {doing}{share}", file=sys.stderr, flush=True)


def _check_outputs(inputs: list[Path | None], aiger: Path | None, scenario: Path | None) -> None:
    from strilka.textfile import same_file

    for output in filter(None, (aiger, scenario)):
        if any(same_file(output, each) for each in inputs if each):
            raise InputError.of("this is the plan or the table itself. Name another file.", output)
        if os.path.isdir(output) or not os.path.isdir(output.parent):  # noqa: PTH112
            raise InputError.of("name a file in a folder that exists.", output)
    if aiger and scenario and os.path.realpath(aiger) == os.path.realpath(scenario):
        raise InputError.of("--aiger and --scenario name one file. Name two.", aiger)
    if scenario and not _is_free(scenario):
        message = "this file was not written by `strilka prove`, so it is kept. Name another."
        raise InputError.of(message, scenario)


def _is_free(path: Path) -> bool:
    """Whether nothing of the user's would be lost by writing there."""
    try:
        if not path.is_file():
            return not os.path.lexists(path)
        with path.open("rb") as file:
            return MARK.encode() in file.read(16_384).splitlines()
    except OSError:
        return False


def _lessons(
    verdict: "Verdict", derived: "Site"
) -> Iterator[tuple["Refutation", list[str] | None]]:
    """Each refutation of one station, with the steps of its scenario if it has one."""
    from strilka.logic.build import build_logic
    from strilka.proof.lesson import Lessons
    from strilka.routes.choice import choose_route

    if verdict.refutations:
        plan, faulty = derived.plan, (verdict.system.table, verdict.system.logic)
        proper = derived.table, build_logic(plan, derived.table)
        lessons = Lessons(plan, faulty, proper, choose_route)
        yield from ((each, lessons.lines(each)) for each in verdict.refutations)


def _write_scenarios(
    lessons: Iterable[tuple["Refutation", list[str] | None]],
    plan_file: Path,
    table_file: Path,
    first: Path | None,
) -> dict[int, str]:
    from itertools import count, islice

    from strilka.language.tokens import quote
    from strilka.textfile import write_whole

    first = first or table_file.with_name(f"{table_file.stem[:100]}-unsafe.scn")
    names = (first.with_stem(f"{first.stem}-{n}") if n > 1 else first for n in count(1))
    free = (path for path in names if not os.path.lexists(path) or _is_free(path))
    folder = first.parent.resolve()
    written = {}
    for place, (refutation, steps) in enumerate(islice(lessons, _MOST_SCENARIOS)):
        if steps is None:
            continue
        lines = [
            f"{word} {quote(Path(os.path.relpath(source.resolve(), folder)).as_posix())}"
            for word, source in (("plan", plan_file), ("table", table_file))
        ]
        lines += [
            MARK,
            f"# {refutation.text}",
            "# The last line is what a safe table gives.",
            *steps,
        ]
        path = next(free)
        try:
            write_whole(path, "".join(f"{line}\n" for line in lines).encode(errors="replace"))
        except InputError as error:
            # The refutation matters more than its file, so the report still follows.
            print(f"{error} Use --scenario.", file=sys.stderr)
            break
        written[place] = str(path)
    return written
