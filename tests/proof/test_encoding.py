"""What is proved is what runs: the three evaluators and the solver's clauses agree."""

import random

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from strilka.logic.build import build_logic
from strilka.logic.evaluators import EVALUATORS
from strilka.proof.net import TRUE, Net
from strilka.proof.search import is_calm_when_up
from strilka.proof.solver import Deadline, Solver
from strilka.proof.step import Step
from strilka_hil.random_station import random_station
from support import site_from, site_of


def lively_inputs(chance, logic, before):
    """Mostly a railway at work, so that routes get set and run over, and now and then anything."""
    relays = logic.relays[: logic.input_count]
    if not any(before):
        return bytes(is_calm_when_up(r) or r.name.role == "known_empty" for r in relays)
    if chance.random() < 0.02:
        return bytes(chance.getrandbits(1) for _ in relays)
    given = bytearray(map(is_calm_when_up, relays))
    for relay in relays:
        _, owner, role = relay.name
        if role.endswith("_contact"):
            sent = logic.by_name.get(("pair", owner, "sent_minus"))
            minus = chance.getrandbits(1) if sent is None else before[sent.index]
            given[relay.index] = bool(minus) == role.startswith("minus")
        elif role.endswith("_expired"):
            given[relay.index] = chance.random() < 0.5
        elif role == "clear":
            given[relay.index] = chance.random() < (0.95 if before[relay.index] else 0.5)
    commands = [r for r in relays if r.name.role.endswith("asked")]
    if chance.random() < 0.98:  # Or soon all would be blocked, fenced or given away.
        commands = [r for r in commands if not r.name.role.startswith(("block", "fence", "give"))]
    given[chance.choice(commands).index] = 1
    return bytes(given)


def run_together(site, seed, cycles):
    """Returns the roles of the relays that were seen up."""
    chance, logic = random.Random(seed), build_logic(site.plan, site.table)
    evaluators, net = [make(logic) for make in EVALUATORS], Net(logic)
    before, seen = bytes(len(logic.relays)), set()
    literals = [net.now(relay) for relay in logic.relays]
    with Solver(Deadline(600)) as solver:
        step = Step(solver, {gate: joined for joined, gate in net.gates.items()})
        for _ in range(cycles):
            inputs = lively_inputs(chance, logic, before)
            sources = {variable: inputs[relay.index] for relay, variable in net.inputs.items()}
            sources |= {variable: before[relay.index] for relay, variable in net.latches.items()}
            case = [variable if up else -variable for variable, up in sources.items()]
            now, *others = [each.step(before, inputs) for each in evaluators]
            assert others == [now] * 2
            said = [literal if up else -literal for literal, up in zip(literals, now, strict=True)]
            assert not step.doubtful(case, said)
            assert step.doubtful(case, [-TRUE]), "the clauses rule this cycle out"
            values = net.evaluate(sources)
            assert bytes(values[literal] for literal in literals) == now
            seen.update(relay.name.role for relay in logic.relays if now[relay.index])
            before = now
    return seen


def test_the_runs_reach_the_states_that_matter():
    unseen = {"shows_white", "shows_yellow", "drive_minus", "entered", "cancelling", "dropped"}
    for seed in range(20):
        if unseen:
            unseen -= run_together(site_of("lisova"), seed, cycles=150)
    assert unseen == set()


@settings(max_examples=8, derandomize=True, deadline=None, database=None, phases=[Phase.generate])
@given(station=st.integers(0, 1000), seed=st.integers(0, 2**32))
def test_the_three_evaluators_and_the_encoding_agree_cycle_by_cycle(station, seed):
    """SY-1."""
    assert run_together(site_from(random_station(station)), seed, cycles=40)


def test_at_most_one_is_exactly_that():
    net = Net(build_logic(site_of("lisova").plan, site_of("lisova").table))
    for count in (0, 1, 6, 7, 50):
        variables = list(net.inputs.values())[:count]
        holds = net.at_most_one(variables)
        cases = [(), *((a, b) for a in variables for b in variables)]
        lanes = {v: sum(1 << n for n, case in enumerate(cases) if v in case) for v in variables}
        found = net.evaluate(lanes, (1 << len(cases)) - 1)[holds]
        assert [bool(found >> n & 1) for n in range(len(cases))] == [len({*c}) < 2 for c in cases]
