"""The model in binary AIGER, for another model checker to judge."""

from collections.abc import Iterable, Sequence

from strilka.proof.induction import Invariant
from strilka.proof.net import TRUE
from strilka.proof.system import System


def write_aiger(system: System, invariants: Sequence[Invariant]) -> bytes:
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
    graph = _Graph([*net.inputs.values(), *net.latches.values()])
    for joined, gate in net.gates.items():
        graph.add(gate, joined)
    counts = (graph.size, len(net.inputs), len(latches), len(outputs), graph.gate_count)
    head = [f"aig {' '.join(map(str, counts))}"]
    head += (str(graph.literal(each)) for each in (*latches, *outputs.values()))
    symbols = [
        f"{letter}{place} {_symbol(letter, place, name)}"
        for letter, names in (("i", net.inputs), ("l", net.latches), ("o", outputs))
        for place, name in enumerate(names)
    ]
    comment = ["c", f"Strilka logic {system.logic.digest.hex()}"]
    return _lines(head) + graph.gates + _lines([*symbols, *comment])


def _symbol(letter: str, place: int, name: object) -> str:
    """Other tools want each name to be one word, and unlike any other."""
    words = str(name).strip("[]").split()
    return "_".join(words if letter == "o" else [*words, f"{letter}{place}"])


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


class _Graph:
    """Two-input AND gates, numbered as the format wants: inputs, latches, then gates in order."""

    def __init__(self, sources: Sequence[int]) -> None:
        self._literals = {TRUE: 1} | {each: 2 * place for place, each in enumerate(sources, 1)}
        self.size = len(sources)
        self.gate_count = 0
        self.gates = bytearray()

    def literal(self, literal: int) -> int:
        return self._literals[abs(literal)] ^ (literal < 0)

    def add(self, gate: int, joined: Sequence[int]) -> None:
        literals = [self.literal(each) for each in joined]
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
        self._literals[gate] = literals[-1]
