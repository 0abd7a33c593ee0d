"""Reads a scenario file whole, so that all of its errors are known before anything runs."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from strilka.errors import InputError, Problem, Problems
from strilka.language.impossible import impossibility
from strilka.language.parser import parse_line
from strilka.language.steps import Expect, ExpectVerdict, Instruct, Order, SetRoute, Step
from strilka.language.tokens import split
from strilka.names import Names, did_you_mean
from strilka.plan.model import Plan
from strilka.plan.reader import read_plan
from strilka.plan.track import Track
from strilka.textfile import read_text

VERSION = 1
LIMIT_BYTES = 4 * 2**20
_MOST_PROBLEMS = 200
_HEADINGS = ("strilka", "plan", "table")


class Line(NamedTuple):
    number: int
    text: str
    step: Step


@dataclass(frozen=True)
class Script:
    path: Path
    plan_path: Path
    plan: Plan
    table_path: Path | None
    lines: list[Line]


def read_script(path: Path) -> Script:
    problems = Problems(str(path))
    texts = dict(enumerate(read_text(path, LIMIT_BYTES).split("\n"), 1))
    headings = _take_headings(texts)
    if "strilka" in headings and headings["strilka"][1] != str(VERSION):
        message = f"this Strilka reads scenarios of version {VERSION} only. Use a newer Strilka."
        raise InputError.of(message, path, headings["strilka"][0])
    if "plan" not in headings:
        first = next((number for number, text in texts.items() if text.strip()), 1)
        raise InputError.of("a scenario starts with: plan PATH", path, first)
    plan_path = _file(path, *headings["plan"], problems)
    table_path = _file(path, *headings["table"], problems) if "table" in headings else None
    if plan_path is None:
        raise InputError(problems.found)
    plan = read_plan(plan_path)
    lines = _read_steps(texts, plan, problems)
    problems.raise_any()
    return Script(path, plan_path, plan, table_path, lines)


def _take_headings(texts: dict[int, str]) -> dict[str, tuple[int, str]]:
    headings: dict[str, tuple[int, str]] = {}
    for number, text in list(texts.items()):
        try:
            words = split(text)
        except InputError:
            break
        if words:
            heading = Names(_HEADINGS).find(words[0])
            if heading is None or heading in headings:
                break
            headings[heading] = (number, " ".join(words[1:]))
        del texts[number]
    return headings


def _file(scenario: Path, line: int, typed: str, problems: Problems) -> Path | None:
    path = scenario.parent / typed.replace("\\", "/")
    try:
        if path.is_file():
            return path
        beside = [each.name for each in path.parent.glob(f"*{path.suffix}")] if typed else []
    except (OSError, ValueError):
        beside = []
    message = f"there is no file {typed[:200]}, counting from the scenario's folder."
    problems.add(
        line, message + did_you_mean(path.name, beside) if typed else "the path is missing."
    )
    return None


def _read_steps(texts: dict[int, str], plan: Plan, problems: Problems) -> list[Line]:
    lines: list[Line] = []
    commanded, trains, track = False, Names[str](), Track(plan)
    for number, text in texts.items():
        if len(problems.found) > _MOST_PROBLEMS:
            break
        try:
            step = parse_line(text, plan)
        except InputError as error:
            problems.found += [Problem(problems.source, number, p.message) for p in error.problems]
            # It may have been a command or a train, and one slip should give one message.
            commanded = True
            for word in text.split()[1:2]:
                trains.adopt(word)
            continue
        commanded |= isinstance(step, SetRoute | Order)
        if isinstance(step, Instruct) and step.instruction.HasField("train"):
            trains.adopt(step.instruction.train.id)
        if isinstance(step, ExpectVerdict) and not commanded:
            problems.add(number, "no command comes before this line. Give one first.")
        elif (name := _train_of(step)) and trains.find(name) is None:
            hint = did_you_mean(name, trains)
            problems.add(number, f"no earlier line starts train {name}.{hint}")
        elif why := impossibility(step, track):
            problems.add(number, why)
        if step is not None:
            lines.append(Line(number, text.strip(), step))
    return lines


def _train_of(step: Step | None) -> str:
    """The train that a step takes to be there, if any."""
    if isinstance(step, Expect):
        return step.name if step.kind in ("train", "cab") else ""
    if isinstance(step, Instruct):
        failures = (step.instruction.fail, step.instruction.repair)
        failed = (each.object for each in failures if each.kind == "train")
        return next(failed, step.instruction.controls.train)
    return ""
