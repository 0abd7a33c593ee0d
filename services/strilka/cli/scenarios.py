"""`strilka test`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from strilka.cli.plans import print_output
from strilka.errors import InputError, Problem

if TYPE_CHECKING:
    from strilka.bus.site import Site
    from strilka.language.script import Script
    from strilka_hil.scenario import Report


def test(
    scenarios: Annotated[
        list[Path], typer.Argument(metavar="SCENARIO...", help="Files or folders.")
    ],
    live: Annotated[bool, typer.Option("--live", help="Use real processes and a broker.")] = False,
    broker: Annotated[
        str | None, typer.Option(metavar="URL", help="With --live: this broker.")
    ] = None,
    speed: Annotated[float | None, typer.Option(metavar="X", help="With --live: the pace.")] = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use this route table.")
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
) -> None:
    """Run scenarios on a virtual clock, or live."""
    from strilka_hil.scenario import play_virtual

    if not live and (broker is not None or speed is not None):
        raise InputError.of("--broker and --speed go with --live. Add it, or leave them out.")
    if junit and (junit.is_dir() or junit.suffix in (".scn", ".yaml")):
        raise InputError.of("the report cannot go here. Name an .xml file.", junit)
    reports = []
    for script, site, table_path in _prepare(scenarios, table):
        if live:
            report = _play_live(script, table_path, broker, 1.0 if speed is None else speed)
        else:
            report = play_virtual(script, site)
        reports.append(report)
        _tell(report, as_json)
    _conclude(reports, junit, as_json)


def _prepare(paths: list[Path], table: Path | None) -> "list[tuple[Script, Site, Path | None]]":
    """Reads everything first, so that all errors are told, and before a long run."""
    from strilka.bus.site import Site
    from strilka.language.script import read_script
    from strilka.routes.derive import derive_routes

    problems: list[Problem] = []
    prepared = []
    for path in paths:
        files = (
            sorted(f for f in path.rglob("*") if f.suffix.lower() == ".scn")
            if path.is_dir()
            else [path]
        )
        if not files:
            problems.append(Problem(str(path), 0, "this folder holds no .scn file."))
        for file in files:
            try:
                script = read_script(file)
                if table_path := table or script.table_path:
                    from strilka.routes.tables.reader import read_table

                    routes = read_table(table_path, script.plan)
                else:
                    routes = derive_routes(script.plan)
                prepared.append((script, Site(script.plan, routes), table_path))
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(problems)
    return prepared


def _play_live(script: "Script", table: Path | None, broker: str | None, speed: float) -> "Report":
    from strilka_hil.live import LiveSystem
    from strilka_hil.scenario import play

    with LiveSystem(
        script.plan_path, broker=broker, speed=speed, table=table, unproved=table is not None
    ) as system:
        return play(script, system.do, system.state)


def _tell(report: "Report", as_json: bool) -> None:
    lines = [f"{'pass' if report.passed else 'FAIL'}  {report.path}  ({report.seconds:.1f} s)"]
    lines += [f"      {text}" for text in (*report.failures, *report.notes)]
    if as_json:
        print("\n".join(lines), file=sys.stderr, flush=True)
    else:
        print_output("\n".join(lines) + "\n")


def _conclude(reports: "list[Report]", junit_file: Path | None, as_json: bool) -> None:
    from strilka_hil.junit import junit

    failed = sum(not report.passed for report in reports)
    if as_json:
        results = [
            {**vars(each), "path": str(each.path), "passed": each.passed} for each in reports
        ]
        print_output(
            f"{json.dumps(results, ensure_ascii=False)}\n".encode(errors="backslashreplace")
        )
    else:
        print_output(f"{len(reports) - failed} passed, {failed} failed\n")
    if junit_file:
        try:
            junit_file.parent.mkdir(parents=True, exist_ok=True)
            junit_file.write_bytes(junit(reports))
        except OSError as error:
            raise InputError.of(f"cannot be written: {error.strerror}.", junit_file) from None
    if failed:
        raise typer.Exit(1)
