"""A verdict as JSON, and as text."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from strilka.proof.line import verdict as line_verdict
from strilka.proof.line.handshake import Breach
from strilka.proof.line.verdict import LineVerdict
from strilka.proof.properties.model import Kind, Result
from strilka.proof.prover import Verdict
from strilka.proof.refutation import Refutation
from strilka.proof.system import ASSUMPTIONS
from strilka.proof.vacuity import Vacuity

Json = dict[str, Any]

_WIDTH = 100
_MOST_LISTED = 10


class Findings(NamedTuple):
    """Of a whole plan."""

    name: str
    stations: Sequence[Verdict]
    lines: Sequence[LineVerdict]

    @property
    def result(self) -> Result:
        return _worst([*(s.result for s in self.stations), *(each.result for each in self.lines)])

    def result_of(self, kind: Kind) -> Result:
        if kind is Kind.HANDSHAKE:
            return _worst([each.result for each in self.lines])
        return _worst([each.result_of(kind) for each in self.stations])


def _worst(results: Sequence[Result]) -> Result:
    return next((r for r in (Result.REFUTED, Result.UNKNOWN) if r in results), Result.PROVED)


def report(
    findings: Findings,
    vacuities: Sequence[Vacuity],
    differences: Sequence[Json],
    scenarios: Mapping[int, str],
) -> Json:
    """`scenarios` has the path of each scenario file, by the place of its refutation."""
    _, stations, lines = findings
    systems = [each.system for each in stations]
    counts = Counter(each.kind for s in systems for each in s.properties for _ in each.demands)
    counts[Kind.HANDSHAKE] = len(lines) * len(Breach)
    refutations = [refutation for each in stations for refutation in each.refutations]
    doubts = [*map(reason, stations), *(e.text for e in lines if e.result is Result.UNKNOWN)]
    return {
        "result": findings.result.value,
        "name": findings.name,
        "logic_hash": " ".join(each.logic.digest.hex() for each in systems),
        "stations": [{"name": s.system.plan.name, "result": s.result.value} for s in stations],
        "lines": [
            {"name": each.line.name, "result": each.result.value, "states": each.finding.states}
            for each in lines
        ],
        "properties": [
            {
                "id": kind.name.lower(),
                "text": kind.text,
                "rules": kind.rules,
                "conditions": counts[kind],
                "result": findings.result_of(kind).value,
            }
            for kind in Kind
            if counts[kind]
        ],
        "assumptions": [*ASSUMPTIONS, *(line_verdict.ASSUMPTIONS if lines else ())],
        "reason": next(filter(None, doubts)) if findings.result is Result.UNKNOWN else None,
        "refutations": [
            *(_refutation(each, scenarios.get(place)) for place, each in enumerate(refutations)),
            *(_line_refutation(each) for each in lines if each.result is Result.REFUTED),
        ],
        "differences": list(differences),
        "vacuity": {
            "signals": sum(len(each.plan.signals) for each in systems),
            "routes": sum(len(each.table.routes) for each in systems),
            "signals_never_open": [name for each in vacuities for name in each.never_open],
            "routes_never_used": [name for each in vacuities for name in each.never_used],
        },
    }


def reason(verdict: Verdict) -> str | None:
    """Why the result is unknown."""
    if verdict.result is not Result.UNKNOWN:
        return None
    if verdict.out_of_time:
        return "The time limit ran out."
    doubt = verdict.unproved[0]
    rule = doubt.kind.name.lower()
    return f"Neither a proof nor a refutation was found for `{rule}` when {doubt.situation}."


def _refutation(refutation: Refutation, scenario: str | None) -> Json:
    demand = refutation.demand
    return {
        "property": refutation.property.kind.name.lower(),
        "rules": refutation.property.kind.rules,
        "route": refutation.route.id if refutation.route else None,
        "object": {"kind": demand.object_kind, "name": demand.name} if demand.name else None,
        "text": refutation.text,
        "steps": list(refutation.story),
        "scenario": scenario,
    }


def _line_refutation(verdict: LineVerdict) -> Json:
    return {
        "property": Kind.HANDSHAKE.name.lower(),
        "rules": Kind.HANDSHAKE.rules,
        "route": None,
        "object": {"kind": "line", "name": verdict.line.name},
        "text": verdict.text,
        "steps": list(verdict.story()),
        "scenario": None,
    }


def as_text(facts: Json) -> str:
    return "".join(f"{line}\n" for line in _lines(facts))


def _lines(facts: Json) -> Iterator[str]:
    yield "Properties"
    for each in facts["properties"]:
        lead = f"  {_standing(each, facts):8}{each['id']:10}"
        rules = f" ({', '.join(each['rules'])})" if each["rules"] else ""
        yield _wrapped(lead, each["text"] + rules)
    if facts["lines"]:
        yield "\nParts"
        for key, noun in (("stations", "station"), ("lines", "line")):
            yield from (
                f"  {_standing(each, facts):8}{noun:10}{each['name']}" for each in facts[key]
            )
    yield "\nAssumptions"
    yield from (_wrapped("  ", each) for each in facts["assumptions"])
    yield "\nTrial runs"
    yield from _vacuity(facts["vacuity"])
    if facts["differences"]:
        yield "\nDifferences from the derived table"
        yield from (f"  {each['text']}" for each in facts["differences"])
    if facts["refutations"]:
        yield "\nUnsafe"
    for each in facts["refutations"]:
        yield f"  {each['text']}"
        yield _wrapped("    How: ", "; ".join(each["steps"]) + ".")
        if each["scenario"]:
            yield f"    Scenario: {each['scenario']}"
    yield f"\nLogic hash: {facts['logic_hash']}"
    yield f"{facts['name']}: {facts['result']}. {facts['reason'] or ''}".rstrip()


def _standing(part: Json, facts: Json) -> str:
    """Only a whole proof says "proved", so that no part of a report can be taken for one."""
    return "holds" if part["result"] == Result.PROVED != facts["result"] else str(part["result"])


def _vacuity(facts: Json) -> Iterator[str]:
    for total, idle, what in (
        (facts["signals"], facts["signals_never_open"], "signals open"),
        (facts["routes"], facts["routes_never_used"], "routes open and release behind a movement"),
    ):
        more = " and others" if len(idle) > _MOST_LISTED else ""
        which = f" These do not: {', '.join(idle[:_MOST_LISTED])}{more}." if idle else ""
        yield f"  {total - len(idle)} of {total} {what}.{which}"


def _wrapped(lead: str, text: str) -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
    )
