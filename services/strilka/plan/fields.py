"""Typed values out of a YAML tree. Each method reports what is wrong and carries on."""

import re
import unicodedata
from collections.abc import Collection, Iterator

from strilka.errors import Problems
from strilka.names import did_you_mean, fold
from strilka.plan.document import Node

LONGEST_NAME = 64
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


class Fields:
    def __init__(self, problems: Problems) -> None:
        self.problems = problems

    def record(
        self, node: Node, what: str, required: Collection[str], optional: Collection[str] = ()
    ) -> dict[str, Node]:
        """A mapping with fixed keys."""
        found: dict[str, Node] = {}
        known = [*required, *optional]
        if node.pairs is None and not node.empty:
            self.problems.add(node.line, f"{what} must be a mapping with {', '.join(known)}.")
            return found
        for key, value in node.pairs or ():
            word = (key.text or "").lower()
            if word in found:
                self.problems.add(key.line, f"{what} has {word} twice. Remove one.")
            elif word in known:
                found[word] = value
            elif word.isdigit() and value.empty:
                message = f"{what} has a stray {word}. Write decimals with a dot, not a comma."
                self.problems.add(key.line, message)
            else:
                message = f"{what} has the unknown key {word[:LONGEST_NAME]}."
                self.problems.add(key.line, message + did_you_mean(word, known))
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
        if node is None:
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
        self.problems.add(node.line, f"{what} cannot be {word}.{did_you_mean(word, choices)}")
        return None

    def flag(self, node: Node | None, what: str) -> bool:
        return self.choice(node, what, ("true", "false", "yes", "no")) in ("true", "yes")

    def number(self, node: Node | None, what: str, least: float, most: float) -> float | None:
        if node is None:
            return None
        text = (node.text or "")[:LONGEST_NAME]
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
