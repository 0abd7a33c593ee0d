"""The rules' delays, which a plan may change within bounds."""

from dataclasses import dataclass, field, fields


def _seconds(default: float, least: float, most: float) -> float:
    return field(default=default, metadata={"bounds": (least, most)})


@dataclass(frozen=True)
class Timings:
    clear_s: float = _seconds(4, 4, 30)
    """RT-13, PT-1. Never under 4, so that it outlasts a 3 s loss of shunt (TD-1)."""
    cancel_s: float = _seconds(6, 5, 60)
    cancel_train_s: float = _seconds(180, 120, 900)
    cancel_shunt_s: float = _seconds(60, 60, 900)
    release_s: float = _seconds(180, 120, 900)
    throw_s: float = _seconds(4, 0.5, 20)
    throw_limit_s: float = _seconds(10, 3, 30)
    calling_on_s: float = _seconds(120, 10, 300)
    confirm_after_s: float = _seconds(2, 2, 10)
    confirm_within_s: float = _seconds(30, 15, 60)


BOUNDS: dict[str, tuple[float, float]] = {
    each.name.removesuffix("_s"): each.metadata["bounds"] for each in fields(Timings)
}
"""The least and the most for each key under `timings`."""
