"""Typed values out of a YAML tree. Each method reports what is wrong and carries on."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator

from strilka.errors import Problems
from strilka.names import did_you_mean, fold
from strilka.plan.document import Node

LONGEST_NAME = 64
_MOST_HINTS = 100
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def _seen(text: str) -> str:
    """Text that has not been checked, fit for one line of a message."""
    short = text if len(text) <= LONGEST_NAME else text[:LONGEST_NAME] + "…"
    return short if short.isprintable() else ascii(short)


def _meant(word: str, absent: list[str]) -> str | None:
    spellings = {fold(each): each for each in absent}
    near = difflib.get_close_matches(fold(word.partition(":")[0]), spellings, n=1, cutoff=0.72)
    return spellings[near[0]] if near else None


class Fields:
    def __init__(self, problems: Problems) -> None:
        self.problems = problems

    @property
    def gives_hints(self) -> bool:
        """Suggestions are slow, and past a screenful of errors nobody reads them."""
        return len(self.problems.found) < _MOST_HINTS

    def hint(self, typed: str, known: Iterable[str]) -> str:
        return did_you_mean(typed, known) if self.gives_hints else ""

    def record(
        self, node: Node, what: str, required: Collection[str], optional: Collection[str] = ()
    ) -> dict[str, Node]:
        """A mapping with fixed keys."""
        found: dict[str, Node] = {}
        known = [*required, *optional]
        if node.pairs is None and not node.empty:
            self.problems.add(node.line, f"{what} must be a mapping with {', '.join(known)}.")
            return found
        present = {(key.text or "").lower() for key, _ in node.pairs or ()}
        absent = [word for word in known if word not in present]
        for key, value in node.pairs or ():
            word = (key.text or "").lower()[:LONGEST_NAME]
            if word in found:
                self.problems.add(key.line, f"{what} has {word} twice. Remove one.")
            elif word in known:
                found[word] = value
            elif word.isdigit() and value.empty:
                message = f"{what} has a stray {word}. Write decimals with a dot, not a comma."
                self.problems.add(key.line, message)
            elif meant := _meant(word, absent):
                # Read on as if it were spelt well, so that one slip gives one message.
                absent.remove(meant)
                found[meant] = value if value.text != "" else Node(key.line, "", excused=True)
                hint = f"Did you mean {meant}?"
                if word.startswith(f"{meant}:"):
                    hint = "Put a space after the colon."
                self.problems.add(key.line, f"{what} has the unknown key {_seen(word)}. {hint}")
            else:
                message = f"{what} has the unknown key {_seen(word)}."
                self.problems.add(key.line, message + self.hint(word, known))
        for word in required:
            if word not in found:
                self.problems.add(node.line, f"{what} lacks {word}. Add it.")
        return found

    def named(self, node: Node | None, kind: str) -> Iterator[tuple[str, int, Node]]:
        """The name, line and body of each object in a mapping by name."""
        if node is None or node.empty:
            return
        if node.pairs is None:
            self.problems.add(node.line, f"{kind}s must be a mapping, such as NAME: {{...}}.")
            return
        seen: dict[str, tuple[str, int]] = {}
        for key, value in node.pairs:
            if (name := self.name(key, f"the name of a {kind}")) is None:
                continue
            if fold(name) in seen:
                first, line = seen[fold(name)]
                why = (
                    "" if first == name else " Case and look-alike letters do not tell names apart."
                )
                message = f"{kind} {name} collides with {first} on line {line}.{why} Rename one."
                self.problems.add(key.line, message)
                continue
            seen[fold(name)] = (name, key.line)
            yield name, key.line, value

    def name(self, node: Node | None, what: str, longest: int = LONGEST_NAME) -> str | None:
        if node is None or node.excused:
            return None
        if not node.text:
            self.problems.add(node.line, f"{what} must be a word or a number.")
        elif len(node.text) > longest:
            self.problems.add(node.line, f"{what} is longer than {longest} characters.")
        elif any(unicodedata.category(c) in ("Cc", "Cf", "Cs", "Zl", "Zp") for c in node.text):
            self.problems.add(node.line, f"{what}, {node.text!a}, has an invisible character.")
        else:
            return node.text
        return None

    def choice(self, node: Node | None, what: str, choices: Collection[str]) -> str | None:
        if (word := self.name(node, what)) is None or node is None:
            return None
        if word.lower() in choices:
            return word.lower()
        self.problems.add(node.line, f"{what} cannot be {word}.{self.hint(word, choices)}")
        return None

    def flag(self, node: Node | None, what: str) -> bool:
        return self.choice(node, what, ("true", "false", "yes", "no")) in ("true", "yes")

    def number(self, node: Node | None, what: str, least: float, most: float) -> float | None:
        if node is None or node.excused:
            return None
        text = _seen(node.text or "")
        if _THOUSANDS_OR_DECIMAL.fullmatch(text):
            either = f"{text.replace(',', '')} or {text.replace(',', '.')}"
            self.problems.add(node.line, f"{what} is {text}, which is unclear. Write {either}.")
        elif not _NUMBER.fullmatch(text):
            self.problems.add(node.line, f"{what} must be a number with no unit, not '{text}'.")
        elif not least <= (value := float(text.replace(",", "."))) <= most:
            self.problems.add(node.line, f"{what} is {text}. Give {least:g} to {most:g}.")
        else:
            return value
        return None

    def whole(self, node: Node | None, what: str, least: int, most: int) -> int | None:
        if (value := self.number(node, what, least, most)) is None or node is None:
            return None
        if not value.is_integer():
            self.problems.add(node.line, f"{what} must be a whole number, not {node.text}.")
            return None
        return int(value)
