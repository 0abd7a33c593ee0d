"""The traffic of the demonstration line, `stations/demo.yaml`."""

from strilka_hil.demonstration.officer import Demonstration

__all__ = ["Demonstration"]
