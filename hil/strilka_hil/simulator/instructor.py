"""Carries out the instructor's instructions, and keeps the list of what is broken."""

from strilka import wire
from strilka.names import N, Names, did_you_mean, fold
from strilka_hil.simulator.faults import FAULTS, Refusal
from strilka_hil.simulator.fleet import Fleet
from strilka_hil.simulator.placing import Order
from strilka_hil.simulator.railway import Railway
from strilka_hil.simulator.train import Train

_MOST_QUOTED = 64
_MOST_CHANNEL_FAULTS = 32


class Instructor:
    def __init__(self, railway: Railway, fleet: Fleet) -> None:
        self._failures: list[tuple[str, str, str]] = []
        self._railway, self._fleet = railway, fleet
        self._plan = railway.ground.plan

    @property
    def failures(self) -> list[tuple[str, str, str]]:
        """The kind, the object and the fault of each. A train takes its own away with it."""
        trains = self._railway.trains.values()
        return self._failures + [("train", t.id, each) for t in trains for each in sorted(t.faults)]

    def obey(self, instruction: wire.Instruction) -> None:
        """Raises Refusal."""
        railway, sections = self._railway, self._plan.section_names
        match instruction.WhichOneof("action"):
            case "occupy":
                railway.shunt(_find(instruction.occupy, sections, "section"), True)
            case "clear":
                railway.shunt(_find(instruction.clear, sections, "section"), False)
            case "fail":
                self._fail(instruction.fail)
            case "repair":
                self._repair(instruction.repair)
            case "remove":
                railway.remove_train(self._train(instruction.remove))
            case "reverse":
                railway.reverse_train(self._train(instruction.reverse))
            case "controls":
                self._fleet.work(self._train(instruction.controls.train), instruction.controls)
            case "train":
                new = instruction.train
                on, toward = (_find(name, sections, "section") for name in (new.on, new.toward))
                driver = new.driver or "alert"
                railway.add_train(
                    Order(new.id, on, toward, new.length_m, new.speed_kmh, driver, not new.unfitted)
                )

    def _train(self, typed: str) -> Train:
        trains = self._railway.trains
        return trains[_find(typed, Names(trains), "train")]

    def _fail(self, failure: wire.Failure) -> None:
        kind, fault = failure.kind, failure.fault[:_MOST_QUOTED]
        if kind in FAULTS and fault not in FAULTS[kind]:
            raise Refusal(
                f"A {kind} has no fault '{fault}'. Choose from {', '.join(FAULTS[kind])}."
            )
        channel_faults = sum(each[0] == "channel" for each in self._failures)
        if kind == "channel" and channel_faults >= _MOST_CHANNEL_FAULTS:
            raise Refusal(f"The channels have {channel_faults} faults already. Repair them first.")
        entry = (kind, self._apply(kind, failure.object, fault), fault)
        if entry not in self.failures:
            self._failures.append(entry)

    def _repair(self, failure: wire.Failure) -> None:
        mended = (failure.kind, fold(self._apply(failure.kind, failure.object, None)))
        self._failures = [each for each in self._failures if (each[0], fold(each[1])) != mended]

    def _apply(self, kind: str, typed: str, fault: str | None) -> str:
        """Returns the object's name as the plan spells it."""
        railway, plan = self._railway, self._plan
        match kind:
            case "point":
                railway.fault_point(point := _find(typed, plan.point_names, kind), fault)
                return point
            case "signal":
                railway.fault_signal(signal := _find(typed, plan.signal_names, kind), fault)
                return signal
            case "section":
                railway.fault_section(section := _find(typed, plan.section_names, kind), fault)
                return section
            case "train":
                self._fleet.fail(train := self._train(typed), fault)
                return train.id
            case "channel":  # The channels hear the instruction too, and break themselves.
                return typed[:_MOST_QUOTED]
            case "crossing":
                raise Refusal("Level crossings are not simulated yet.")
        kinds = ", ".join([*FAULTS, "channel"])
        raise Refusal(f"Nothing of kind '{kind[:_MOST_QUOTED]}' can fail. Choose from {kinds}.")


def _find(typed: str, names: Names[N], kind: str) -> N:
    if (name := names.find(typed)) is None:
        typed = typed[:_MOST_QUOTED]
        raise Refusal(f"There is no {kind} {typed}.{did_you_mean(typed, names)}")
    return name
