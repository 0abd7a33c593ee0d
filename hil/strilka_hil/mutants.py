"""The terms of the logic templates, and the logic as it would be without one of them."""

import ast
import copy
import importlib
import inspect
import pkgutil
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from types import ModuleType
from unittest.mock import patch

from strilka.bus.site import Site
from strilka.logic import expr, templates
from strilka.logic.build import build_logic
from strilka.logic.circuit import Logic

_WITHOUT: dict[object, str] = {
    ast.BitAnd: "TRUE",
    ast.BitOr: "FALSE",
    "all_of": "TRUE",
    "any_of": "FALSE",
}
"""For each kind of gate, what stands in for a term that is dropped from it."""


@dataclass(frozen=True, eq=False)
class Mutant:
    key: str
    """The function and the term's text, so that edits elsewhere do not change it."""
    module: ModuleType
    function: ast.FunctionDef
    term: ast.expr
    stand_in: str

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Logic that is built meanwhile lacks the term. The files are not touched."""
        name = self.function.name
        whole, rewritten = getattr(self.module, name), self._rewritten
        with ExitStack() as patches:
            # A template that imports the function has a name of its own for it.
            for module in _templates():
                if getattr(module, name, None) is whole:
                    patches.enter_context(patch.object(module, name, rewritten))
            yield

    def build(self, site: Site) -> Logic:
        with self.applied():
            return build_logic(site.plan, site.table)

    @cached_property
    def _rewritten(self) -> object:
        swap = {id(self.term): ast.Name(self.stand_in, ast.Load())}
        source = ast.fix_missing_locations(ast.Module([copy.deepcopy(self.function, swap)], []))
        names = {**vars(self.module), "TRUE": expr.TRUE, "FALSE": expr.FALSE}
        exec(compile(source, self.key, "exec"), names)
        return names[self.function.name]


@cache
def _templates() -> list[ModuleType]:
    names = sorted(each.name for each in pkgutil.iter_modules(templates.__path__))
    return [importlib.import_module(f"{templates.__name__}.{name}") for name in names]


def all_mutants() -> list[Mutant]:
    return [mutant for module in _templates() for mutant in mutants_of(module)]


def mutants_of(module: ModuleType) -> Iterator[Mutant]:
    template = module.__name__.rpartition(".")[2]
    for function in ast.parse(inspect.getsource(module)).body:
        if isinstance(function, ast.FunctionDef):
            seen = Counter[str]()
            for statement in function.body:
                for text, term, stand_in in _terms(statement):
                    seen[text] += 1
                    again = f" #{seen[text]}" if seen[text] > 1 else ""
                    key = f"{template}.{function.name}: {text}{again}"
                    yield Mutant(key, module, function, term, stand_in)


def _terms(node: ast.AST, dropped_as: str = "") -> Iterator[tuple[str, ast.expr, str]]:
    """`dropped_as` stands in for this node in another mutant, which is not made twice."""
    if isinstance(node, ast.BinOp | ast.AugAssign) and type(node.op) in _WITHOUT:
        sign, stand_in = "&" if isinstance(node.op, ast.BitAnd) else "|", _WITHOUT[type(node.op)]
        for term in _operands(node if isinstance(node, ast.BinOp) else node.value, type(node.op)):
            yield f"{sign} {ast.unparse(term)}", term, stand_in
            yield from _terms(term, stand_in)
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Invert):
        yield from _terms(node.operand, {"TRUE": "FALSE", "FALSE": "TRUE"}.get(dropped_as, ""))
    else:
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            empty = _WITHOUT.get(node.func.id)
            if empty and empty != dropped_as:
                yield ast.unparse(node), node, empty
        for child in ast.iter_child_nodes(node):
            if not (isinstance(node, ast.AnnAssign) and child is node.annotation):
                yield from _terms(child)


def _operands(node: ast.expr, operator: type[ast.operator]) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, operator):
        return _operands(node.left, operator) + _operands(node.right, operator)
    return [node]
