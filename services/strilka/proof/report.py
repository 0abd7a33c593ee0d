"""A verdict as JSON, and as text."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from strilka.proof.properties.model import Kind
from strilka.proof.prover import Result, Verdict
from strilka.proof.refutation import Refutation
from strilka.proof.system import ASSUMPTIONS
from strilka.proof.vacuity import Vacuity

Json = dict[str, Any]

_WIDTH = 100
_MOST_LISTED = 10


def report(
    verdict: Verdict,
    vacuity: Vacuity,
    differences: Sequence[Json],
    scenarios: Mapping[int, str],
) -> Json:
    """`scenarios` has the path of each scenario file, by the place of its refutation."""
    system = verdict.system
    counts = Counter(each.kind for each in system.properties for _ in each.demands)
    return {
        "result": verdict.result.value,
        "name": system.plan.name,
        "logic_hash": system.logic.digest.hex(),
        "properties": [
            {
                "id": kind.name.lower(),
                "text": kind.text,
                "rules": kind.rules,
                "conditions": counts[kind],
                "result": verdict.result_of(kind).value,
            }
            for kind in Kind
            if counts[kind]
        ],
        "assumptions": list(ASSUMPTIONS),
        "reason": reason(verdict),
        "refutations": [
            _refutation(each, scenarios.get(place))
            for place, each in enumerate(verdict.refutations)
        ],
        "differences": list(differences),
        "vacuity": {
            "signals": len(system.plan.signals),
            "routes": len(system.table.routes),
            "signals_never_open": vacuity.never_open,
            "routes_never_used": vacuity.never_used,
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


def as_text(facts: Json) -> str:
    return "".join(f"{line}\n" for line in _lines(facts))


def _lines(facts: Json) -> Iterator[str]:
    yield "Properties"
    for each in facts["properties"]:
        # Only a whole proof says "proved", so that no part of a report can be taken for one.
        is_partial = each["result"] == Result.PROVED != facts["result"]
        lead = f"  {'holds' if is_partial else each['result']:8}{each['id']:10}"
        rules = f" ({', '.join(each['rules'])})" if each["rules"] else ""
        yield _wrapped(lead, each["text"] + rules)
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
