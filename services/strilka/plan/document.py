"""YAML as a tree of text with line numbers. No scalar is ever taken for a number or a Boolean."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from strilka.errors import InputError

MOST_DEPTH = 16
MOST_VALUES = 1_000_000


@dataclass(frozen=True)
class Node:
    """Text, a list or a mapping. A mapping keeps repeated keys, so that they can be reported."""

    line: int
    text: str | None = None
    items: "list[Node] | None" = None
    pairs: "list[tuple[Node, Node]] | None" = None
    size: int = 1
    excused: bool = False
    """It stands for a value whose loss has been reported already."""

    @property
    def empty(self) -> bool:
        """Where a mapping is wanted, these are the ways to write that there is none."""
        return self.text in ("", "~", "null") or self.items == []


def parse_document(text: str, source: str) -> Node:
    # Parsing this many values would take a minute, and counting their marks takes no time.
    if text.count(",") + text.count("\n") > MOST_VALUES:
        raise InputError.of(f"holds more than {MOST_VALUES:,} values or lines.", source)
    try:
        return _Composer(YAML(typ="safe", pure=True).parse(text), source).document()
    except MarkedYAMLError as error:
        raise _syntax_error(error, text, source) from None
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        cause = str(error).partition("\n")[0]
        line = text.count("\n", 0, error.position) + 1 if isinstance(error, ReaderError) else 0
        raise InputError.of(f"this is not YAML: {cause}.", source, line) from None


def _syntax_error(error: MarkedYAMLError, text: str, source: str) -> InputError:
    # An unclosed bracket or quote is noticed lines after the place where it can be mended.
    unclosed = error.context_mark and any(
        w in str(error.context) for w in ("flow", "quoted", "key")
    )
    mark = error.context_mark if unclosed else error.problem_mark or error.context_mark
    line = mark.line + 1 if mark else 1
    hint = "Check the brackets, quotes, colons and indentation here."
    if "\t" in "".join(text.split("\n")[line - 1 : line]):
        hint = "Use spaces, not tabs."
    return InputError.of(f"this is not YAML: {error.problem}. {hint}", source, line)


def _merged(pairs: list[tuple[Node, Node]]) -> list[tuple[Node, Node]]:
    """YAML's `<<: *other` adds the keys of another mapping that this one does not have."""
    own, inherited = [], []
    for key, value in pairs:
        others = value.items or [value]
        if key.text == "<<" and all(other.pairs is not None for other in others):
            inherited += [pair for other in others for pair in other.pairs or ()]
        else:
            own.append((key, value))
    taken = {key.text for key, _ in own}
    for key, value in inherited:
        if key.text not in taken:
            taken.add(key.text)
            own.append((key, value))
    return own


class _Composer:
    def __init__(self, stream: Iterator[Any], source: str) -> None:
        self._stream = stream
        self._source = source
        self._anchors: dict[str, Node] = {}
        self._values = 0

    def document(self) -> Node:
        roots: list[Node] = []
        for event in self._stream:
            if isinstance(event, events.NodeEvent):
                root = self._node(event, 0)
                if root.empty:
                    continue
                if roots:
                    message = "a second YAML document starts here, and a file holds one."
                    raise InputError.of(message, self._source, root.line)
                roots.append(root)
        return roots[0] if roots else Node(1, "")

    def _node(self, event: Any, depth: int) -> Node:
        line = event.start_mark.line + 1
        if depth > MOST_DEPTH:
            raise InputError.of(f"is nested deeper than {MOST_DEPTH} levels.", self._source, line)
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError.of(f"*{event.anchor} has no anchor before it.", self._source, line)
            node = self._anchors[event.anchor]
            self._count(node.size, line)
            return node
        before = self._values
        self._count(1, line)
        if isinstance(event, events.ScalarEvent):
            node = Node(line, text=event.value.strip())
        else:
            children = []
            while not isinstance(child := next(self._stream), events.CollectionEndEvent):
                children.append(self._node(child, depth + 1))
            size = self._values - before
            if isinstance(event, events.SequenceStartEvent):
                node = Node(line, items=children, size=size)
            else:
                pairs = list(zip(children[::2], children[1::2], strict=True))
                node = Node(line, pairs=_merged(pairs), size=size)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _count(self, values: int, line: int) -> None:
        self._values += values
        if self._values > MOST_VALUES:
            message = f"holds, or its aliases expand to, more than {MOST_VALUES:,} values."
            raise InputError.of(message, self._source, line)
