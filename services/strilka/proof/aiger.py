"""The model in binary AIGER, for another model checker to judge."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from strilka.proof.induction import Invariant
from strilka.proof.net import TRUE
from strilka.proof.system import System


class _Model(NamedTuple):
    """In literals of one station's net."""

    latches: list[int]
    outputs: dict[str, int]


def write_aiger(*stations: tuple[System, Sequence[Invariant]]) -> bytes:
    """The stations stand side by side, each with inputs and outputs of its own."""
    nets, models = [system.net for system, _ in stations], [_model(*each) for each in stations]
    inputs = [(at, *each) for at, net in enumerate(nets) for each in net.inputs.items()]
    latches = [(at, *each) for at, net in enumerate(nets) for each in net.latches.items()]
    graph = _Graph(len(nets), [(at, variable) for at, _, variable in (*inputs, *latches)])
    for at, net in enumerate(nets):
        for joined, gate in net.gates.items():
            graph.add(at, gate, joined)
    outputs = [
        (at, f"{name} {at + 1}" if len(nets) > 1 else name, literal)
        for at, model in enumerate(models)
        for name, literal in model.outputs.items()
    ]
    counts = (graph.size, len(inputs), len(latches), len(outputs), graph.gate_count)
    head = [f"aig {' '.join(map(str, counts))}"]
    head += (str(graph.literal(at, each)) for at, m in enumerate(models) for each in m.latches)
    head += (str(graph.literal(at, literal)) for at, _, literal in outputs)
    symbols = [
        f"{letter}{place} {_symbol(letter, place, name)}"
        for letter, names in (("i", inputs), ("l", latches), ("o", outputs))
        for place, (_, name, _) in enumerate(names)
    ]
    comment = ["c", *(f"Strilka logic {system.logic.digest.hex()}" for system, _ in stations)]
    return _lines(head) + graph.gates + _lines([*symbols, *comment])


def _model(system: System, invariants: Sequence[Invariant]) -> _Model:
    """One output for each kind of property, true in a bad state, and one for the invariants.

    The assumptions are folded in: a cycle whose inputs break them raises no output, and leaves
    the state as it was. An output tells of the first thing to go wrong in a run, so it may take
    the invariants as having held so far. They are thereby checked too, and never trusted.
    """
    net = system.net
    held = net.all_of(-system.broken(each.before) for each in invariants)
    kept = net.all_of(-system.broken(each.now) for each in invariants)
    at_first = net.all_of(-was for was in net.latches.values())
    safe: dict[str, list[int]] = {}
    for each, implication in system.properties.items():
        safe.setdefault(each.kind.name.lower(), []).append(-system.broken(implication))
    outputs = {
        name: net.all_of((system.assumed, held, -net.all_of(literals)))
        for name, literals in safe.items()
    }
    outputs["invariants"] = -net.all_of(
        (-net.all_of((at_first, -held)), -net.all_of((system.assumed, held, -kept)))
    )
    latches = [
        -net.all_of(
            (-net.all_of((system.assumed, net.now(relay))), -net.all_of((-system.assumed, was)))
        )
        for relay, was in net.latches.items()
    ]
    return _Model(latches, outputs)


def _symbol(letter: str, place: int, name: object) -> str:
    """Other tools want each name to be one word, and unlike any other."""
    words = str(name).strip("[]").split()
    return "_".join(words if letter == "o" else [*words, f"{letter}{place}"])


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


class _Graph:
    """Two-input AND gates, numbered as the format wants: inputs, latches, then gates in order."""

    def __init__(self, net_count: int, sources: Sequence[tuple[int, int]]) -> None:
        """A variable goes with the place of its net."""
        self._literals = [{TRUE: 1} for _ in range(net_count)]
        for place, (at, variable) in enumerate(sources, 1):
            self._literals[at][variable] = 2 * place
        self.size = len(sources)
        self.gate_count = 0
        self.gates = bytearray()

    def literal(self, at: int, literal: int) -> int:
        return self._literals[at][abs(literal)] ^ (literal < 0)

    def add(self, at: int, gate: int, joined: Sequence[int]) -> None:
        literals = [self.literal(at, each) for each in joined]
        for place in range(0, 2 * len(joined) - 2, 2):
            low, high = sorted(literals[place : place + 2])
            self.size += 1
            self.gate_count += 1
            for difference in (2 * self.size - high, high - low):
                while difference >= 0x80:
                    self.gates.append(difference & 0x7F | 0x80)
                    difference >>= 7
                self.gates.append(difference)
            literals.append(2 * self.size)
        self._literals[at][gate] = literals[-1]
