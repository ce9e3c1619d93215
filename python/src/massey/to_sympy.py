"""Builds SymPy's values from the tree of a result."""

import json
import sys
from typing import Any

import sympy

from . import _native
from .balls import ball
from .errors import Error


def _root_in_disk(minimal: Any, disk: dict[str, Any]) -> Any:
    """massey has chosen the root, and gives a disk that holds no other root of the polynomial."""
    (real, imaginary), digits = map(sympy.Rational, disk["centre"]), disk["digits"]

    def is_inside(root: Any) -> bool:
        # Evaluating a CRootOf by bisection can take minutes.
        value = root.xreplace({part: part.eval_approx(digits) for part in root.atoms(sympy.CRootOf)})
        distance = abs(sympy.N(value - real - sympy.I * imaginary, digits))
        return bool(distance < sympy.Rational(10) ** -disk["places"] / 2)

    polynomial = sympy.Poly(minimal)
    [root] = filter(is_inside, polynomial.real_roots() if disk["is_real"] else polynomial.all_roots())
    return root


def _with_disks(levels: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A result that version 2 pickled has only the relations. Declaring them again gives their disks."""
    constants = [level for level in levels if level["has_value"]]
    if all(level["root_of_unity"] or "root" in level for level in constants):
        return levels
    statements = []
    for level in constants:
        name, order = level["name"], level["root_of_unity"]
        terms = [
            f"({int(above, 16)}/{int(below, 16)})"
            + "".join(f"*{factor}^{power}" for factor, power in factors)
            for above, below, factors, _ in level["relation"]["sum"]
        ]
        rest = f"= root_of_unity({order})" if order else f"where {' + '.join(terms)} == 0"
        statements += [f"constant {name} {rest}", f"print {name}"]
    disks = {}

    def note_disks(kind: str, output: Any) -> None:
        if kind == "output":
            disks.update({level["name"]: level for level in json.loads(output.view("tree")[0])["levels"]})

    failure = _native.Session(1).run("\n".join(statements), (0, sys.maxsize), None, None, note_disks)
    if failure is not None:
        raise Error(failure)
    return [disks.get(level["name"], level) for level in levels]


class Reader:
    """Constants become complex numbers. Moduli, and constants modulo a prime, stay symbols."""

    def __init__(self, levels: list[dict[str, Any]], keeps_radii: bool = False) -> None:
        self.keeps_radii = keeps_radii
        self.values: dict[str, Any] = {}
        self.relations: list[Any] = []
        for level in _with_disks(levels):
            if order := level["root_of_unity"]:
                self.values[level["name"]] = sympy.exp(2 * sympy.pi * sympy.I / order)
            elif level["has_value"]:
                disk = level["root"]
                self.values[level["name"]] = _root_in_disk(self._sum(disk["minimal"]["sum"], {}), disk)
            elif level["relation"] is not None:
                self.relations.append(self.value(level["relation"]))

    def _sum(self, terms: list[Any], values: dict[str, Any]) -> Any:
        summands = []
        for numerator, denominator, factors, divisor in terms:
            powers = [values.get(name, sympy.Symbol(name)) ** exponent for name, exponent in factors]
            summand = sympy.Mul(sympy.Rational(int(numerator, 16), int(denominator, 16)), *powers)
            summands.append(summand / self._sum(divisor, values) if divisor else summand)
        return sympy.Add(*summands)

    def value(self, tree: Any) -> Any:
        match tree:
            case {"sum": terms}:
                return self._sum(terms, self.values)
            case {"shape": [rows, columns], "entries": entries}:
                return sympy.Matrix(rows, columns, self.value(entries))
            case {"paths": paths}:
                return sympy.Add(*(self._path(factor, arrows) for factor, arrows in paths))
            case {"quotient": [numerator, denominator]}:
                return self.value(numerator) / self.value(denominator)
            case {"ball": _} if self.keeps_radii:
                return ball(tree)
            case {"ball": _, "digits": digits}:
                centre = ball(tree).centre
                return sympy.Float(centre.real, digits) + sympy.I * sympy.Float(centre.imag, digits)
            case {"keys": keys}:
                return {name: self.value(part) for name, part in keys.items()}
            case list():
                return [self.value(item) for item in tree]
        return tree

    def _path(self, factor: Any, arrows: list[str]) -> Any:
        return sympy.Mul(self.value(factor), *(sympy.Symbol(arrow, commutative=False) for arrow in arrows))
