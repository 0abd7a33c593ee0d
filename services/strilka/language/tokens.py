"""A line as words, taken one at a time."""

import math
import re
from collections.abc import Collection

from strilka.errors import InputError
from strilka.names import N, Names, did_you_mean, fold

LONGEST_LINE = 20_000
_WORD = re.compile(r'\s*(?:(#.*)|"((?:[^"\\]|\\.)*)"(?=\s|$)|(\S+))', re.DOTALL)
_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?|\.[0-9]+")


def quote(name: str) -> str:
    """A name as it must be written in a line."""
    if re.fullmatch(r'[^\s"#]\S*', name):
        return name
    return '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'


def split(line: str) -> list[str]:
    """A name with a space in it, or that starts with # or a quote, goes in double quotes."""
    if len(line) > LONGEST_LINE:
        raise InputError.of(f"the line is longer than {LONGEST_LINE:,} characters.")
    if re.search(r"[\x00-\x08\x0a-\x1f\ud800-\udfff]", line.strip()):
        raise InputError.of("give one line, of text alone.")
    words = []
    for comment, quoted, bare in _WORD.findall(line.strip()):
        if bare.startswith('"'):
            raise InputError.of(f"the quote at {bare[:40]} is not closed.")
        if not comment:
            words.append(bare or re.sub(r"\\(.)", r"\1", quoted))
    return words


class Words:
    """Each method takes the next word, or raises an error that shows how the line should read."""

    def __init__(self, words: list[str], usage: str = "") -> None:
        self.left = list(words)
        self.usage = usage

    def error(self, message: str) -> InputError:
        return InputError.of(f"{message} Write: {self.usage}" if self.usage else message)

    def text(self, what: str) -> str:
        if not self.left:
            raise self.error(f"{what} is missing.")
        return self.left.pop(0)

    def choice(self, what: str, choices: Collection[str]) -> str:
        typed = self.text(what)
        if word := Names(choices).find(typed):
            return word
        hint = did_you_mean(typed, choices) or f" Choose from {', '.join(choices)}."
        raise InputError.of(f"{what} cannot be {typed[:64]}.{hint}")

    def keyword(self, word: str) -> None:
        if not self.takes(word):
            found = f", not {self.left[0][:64]}," if self.left else ""
            raise self.error(f"'{word}'{found} is needed here.")

    def takes(self, word: str) -> bool:
        if found := bool(self.left) and fold(self.left[0]) == fold(word):
            del self.left[0]
        return found

    def name(self, kind: str, names: Names[N]) -> N:
        return find(kind, self.text(f"the {kind}"), names)

    def number(self, what: str, least: float, most: float) -> float:
        text = self.text(what)[:64]
        if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
            either = f"{text.replace(',', '')} or {text.replace(',', '.')}"
            raise InputError.of(f"{what} is {text}, which is unclear. Write {either}.")
        value = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.nan
        if not least <= value <= most:
            raise InputError.of(f"{what} must be a number from {least:g} to {most:g}, not {text}.")
        return value

    def end(self) -> None:
        if self.left:
            raise self.error(f"{self.left[0][:64]} is one word too many.")


def find(kind: str, typed: str, names: Names[N]) -> N:
    if (name := names.find(typed)) is None:
        raise InputError.of(f"there is no {kind} {typed[:64]}.{did_you_mean(typed[:64], names)}")
    return name
