"""Writes Python's and SymPy's values as statements of a script."""

import numbers
import unicodedata
from typing import Any

import sympy

from . import _native

#: The digits of the point that picks a radical. Its n roots are evenly spread on a circle.
_DIGITS = 15
#: How many more SymPy may take where the terms of a radicand cancel.
_WORKING_DIGITS = 10_000


def _integer(value: int) -> str:
    """In pieces, since Python refuses to write a long decimal."""
    if abs(value) < 10**4000:
        return f"({value})"
    high, low = divmod(value, 10**3000)
    return f"({_integer(high)}*10^3000 + {low})"


def _name(name: str) -> str:
    if not name.isidentifier():
        raise ValueError(f"{name!r} is no name in massey")
    return name


def _point(value: Any) -> str:
    """A float, with its exact real and imaginary part."""
    parts = [sympy.Rational(part) for part in value.as_real_imag()]
    return "({})".format(", ".join(f"{_integer(part.p)}/{_integer(part.q)}" for part in parts))


def _principal_root(base: Any, degree: int) -> Any:
    """As a float. Rounding must not decide on which side of the cut a negative radicand lies."""
    real, imaginary = sympy.N(base, _DIGITS, maxn=_WORKING_DIGITS).as_real_imag()
    if real < 0 and abs(imaginary) < -real / 10**10 and not base.is_extended_real:
        exact = sympy.im(base)
        is_real = sympy.minimal_polynomial(exact).is_Symbol
        imaginary = 0 if is_real else sympy.N(exact, _DIGITS, maxn=_WORKING_DIGITS)
    angle = sympy.atan2(imaginary, real) / degree
    return sympy.N(sympy.root(abs(real + sympy.I * imaginary), degree) * sympy.exp(sympy.I * angle), _DIGITS)


class Writer:
    """Collects the declarations that some values need before their own."""

    def __init__(self, session: _native.Session, meanings: dict[str, Any]) -> None:
        """`meanings` tells which symbol or radical each name has stood for, and gains the new ones."""
        self.statements: list[str] = []
        self.constants: dict[Any, str] = {}
        self._session = session
        self._meanings = meanings
        self._symbols: dict[str, Any] = {}

    def define(self, name: str, value: Any) -> None:
        formula = self._formula(value)
        self.statements.append(f"let {_name(name)} = {formula}")

    def _formula(self, value: Any) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, str):
            return '"{}"'.format(value.replace('"', '""'))
        if isinstance(value, numbers.Rational):
            return f"({_integer(int(value.numerator))}/{_integer(int(value.denominator))})"
        if isinstance(value, sympy.MatrixBase):
            return self._formula(value.tolist())
        if isinstance(value, list | tuple | range):
            return "[{}]".format(", ".join(map(self._formula, value)))
        if isinstance(value, sympy.Poly):
            return self._formula(value.as_expr())
        if isinstance(value, sympy.Expr):
            return self._expression(value)
        raise TypeError(f"{value!r} is no exact value; write a float as a Fraction or a Rational")

    def _expression(self, value: Any) -> str:
        if value.is_Symbol:
            return self._symbol(value)
        if value.is_Add or value.is_Mul:
            return "({})".format((" + " if value.is_Add else "*").join(map(self._formula, value.args)))
        if value.is_Pow and value.exp.is_Integer:
            return f"({self._formula(value.base)}^({value.exp}))"
        return self._algebraic(value)

    def _symbol(self, symbol: Any) -> str:
        if not symbol.is_commutative:
            raise TypeError(f"{symbol} does not commute, and all variables of massey do")
        name = unicodedata.normalize("NFKC", _name(symbol.name))
        earlier = self._meanings.get(name, symbol)
        # A dummy differs from every other symbol, also from one of an earlier call.
        is_other_dummy = earlier != symbol and (symbol.is_Dummy or earlier.is_Dummy)
        if is_other_dummy or self._symbols.get(name, symbol) != symbol:
            raise ValueError(
                f"two different symbols are called {name}, and massey knows a variable by its name"
            )
        if name not in self._symbols and not self._session.is_defined(name):
            self.statements.append(f"symbol {name} as variables")
        self._symbols[name] = self._meanings[name] = symbol
        return name

    def _algebraic(self, value: Any) -> str:
        if isinstance(value, sympy.CRootOf):
            return self._indexed_root(value)
        base, exponent = value.as_base_exp()
        if base in (sympy.E, -1):
            turns = exponent / 2 if base == -1 else exponent / (2 * sympy.pi * sympy.I)
            if turns.is_Rational:
                return f"(root_of_unity({turns.q})^({turns.p}))"
        if base.is_number and exponent.is_Rational and not exponent.is_Integer:
            return f"({self._radical(base, exponent.q)}^({exponent.p}))"
        if isinstance(value, sympy.sin | sympy.cos | sympy.tan) and (value.args[0] / sympy.pi).is_Rational:
            return self._formula(value.rewrite(sympy.exp))
        if value is sympy.GoldenRatio:
            return self._formula(value.rewrite(sympy.sqrt))
        raise TypeError(f"{value} is neither a polynomial nor an exact constant; declare it with `constant`")

    def _radical(self, base: Any, degree: int) -> str:
        root = sympy.Pow(base, sympy.Rational(1, degree), evaluate=False)
        if root not in self.constants:
            radicand, name = self._formula(base), f"root{degree}_x"
            if base.is_Rational and base > 0:
                name = f"root{degree}_{base.p}" + (f"_{base.q}" if base.q > 1 else "")
            self._declare(root, name, f"{{0}}^{degree} - {radicand}", _principal_root(base, degree))
        return self.constants[root]

    def _indexed_root(self, root: Any) -> str:
        if root not in self.constants:
            coefficients = root.poly.all_coeffs()[::-1]
            polynomial = " + ".join(
                f"{self._formula(value)}*{{0}}^{k}" for k, value in enumerate(coefficients)
            )
            # By Mahler's bound on the distance of two roots, so many digits tell this one from the others.
            degree, size = len(coefficients) - 1, int(sum(map(abs, coefficients)))
            digits = _DIGITS + (degree + 1) * (degree * size).bit_length() // 3
            self._declare(root, f"root{degree}_x", polynomial, root.eval_approx(digits))
        return self.constants[root]

    def _declare(self, root: Any, name: str, polynomial: str, value: Any) -> None:
        """The session picks the root by its value, and finds it in its field if it is there already."""
        while self._session.is_declared(name) or self._meanings.get(name, root) != root:
            name += "a"
        self.constants[root], self._meanings[name] = name, root
        if not self._session.is_modular():
            self.statements.append(
                f"constant {name} where {polynomial.format(name)} == 0 near {_point(value)}"
            )
        elif not self._session.is_defined(name):
            minimal = sympy.minimal_polynomial(root, sympy.Symbol(name))
            self.statements.append(f"constant {name} where {minimal} == 0")
