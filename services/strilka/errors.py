"""Bad input, told with its place and its cause."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input. `line` counts from 1; 0 means the whole source."""

    source: str
    line: int
    message: str

    def __str__(self) -> str:
        place = f"{self.source}:{self.line}" if self.line else self.source
        return f"{place}: {self.message}" if place else self.message


class InputError(Exception):
    """Everything wrong with what the user gave. The command line prints it and exits with 2."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = sorted(dict.fromkeys(problems), key=lambda p: (p.source, p.line))
        super().__init__("\n".join(map(str, self.problems)))

    @classmethod
    def of(cls, message: str, source: object = "", line: int = 0) -> "InputError":
        return cls([Problem(str(source), line, message)])


class Problems:
    """Gathers the problems of one source, so that the user hears of all of them at once."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.found: list[Problem] = []

    def add(self, line: int, message: str) -> None:
        self.found.append(Problem(self.source, line, message))

    def raise_any(self) -> None:
        if self.found:
            raise InputError(self.found)
