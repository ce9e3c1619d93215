"""A number is the same complex number in massey, in SymPy and in an exported script."""

import random

import pytest
import sympy
from sympy import I, Rational, exp, pi, root, sqrt
from sympy.abc import t, x

import massey

RADICALS = [
    sqrt(2),
    sqrt(3),
    sqrt(6),
    root(2, 4),
    root(2, 3),
    sqrt(-5),
    root(-2, 3),
    sqrt(1 + sqrt(2)),
    sqrt(1 - sqrt(3)),
    sqrt(I + 1),
    sqrt(exp(2 * pi * I / 3) + exp(-2 * pi * I / 3)),
    exp(I * pi / 8),
    exp(2 * I * pi / 3),
    sympy.cos(2 * pi / 7),
    sympy.CRootOf(t**3 - t - 1, 1),
    I,
]
HISTORY = [
    "constant p where p^2 == 2",
    "constant p where p^2 + 3 == 0",
    "constant w = root_of_unity(8)",
    "constant w = root_of_unity(3)",
    'symbol y; let kept = solve(y^2 - 3)[1]["y"]',
    "let k = 1",
]


def approximately(number):
    indexed = {part: part.eval_approx(30) for part in number.atoms(sympy.CRootOf)}
    return complex(sympy.N(number.xreplace(indexed), 30))


def decimal(session, name):
    return complex(str(session.run(f"print decimal({name})")[0]).replace("*i", "j").replace(" ", ""))


@pytest.mark.parametrize("seed", range(40))
def test_a_number_comes_back_with_its_value(seed, tmp_path):
    choices, session = random.Random(seed), massey.Session()
    first, second = RADICALS[seed % len(RADICALS)], choices.choice(RADICALS)
    number = sympy.expand((first + choices.randint(1, 3)) * (second + Rational(1, 2)))
    # The radicand of this one is -1, which floats may put on either side of the cut.
    expected = approximately(number.xreplace({RADICALS[10]: I}))
    session.run(choices.choice(HISTORY))
    [result] = session.run(f'print n; export n to "{tmp_path / "n.py"}"', n=number)
    exported = {}
    exec((tmp_path / "n.py").read_text(), exported)
    for found in [decimal(session, "n"), approximately(result.to_sympy()), approximately(exported["result"])]:
        assert found == pytest.approx(expected, abs=1e-12)
    session.run("assert n == m", m=result.to_sympy())


@pytest.mark.parametrize(
    "script",
    [
        "constant p where p^2 == 2; constant c where c^4 + p*c + 3 == 0",
        "constant c where c^6 + c + 1 == 0",
        "constant c where c^4 + 2/10^130 == 0",
        "constant p where p^2 == 2; constant c where c^5 + p*c + 3 == 0",
        "constant c where c^3 - 3*c + 1 == 0 near 0",
    ],
)
def test_sympy_gets_the_root_that_decimal_shows(script, tmp_path):
    session, exported = massey.Session(), {}
    [result] = session.run(f'{script}; print c; export c to "{tmp_path / "c.py"}"')
    exec((tmp_path / "c.py").read_text(), exported)
    for number in [result.to_sympy(), exported["c"]]:
        assert approximately(number) == pytest.approx(decimal(session, "c"), rel=1e-13, abs=0)


def test_values_wait_for_the_field_of_the_script():
    psi = sympy.Symbol("psi")
    [result] = massey.Session().run("modulus psi\nprint f/psi", f=psi**2 * x)
    assert result.to_sympy() == psi * x
    [result] = massey.Session().run("characteristic p; print f", p=5, f=7 * x)
    assert result.to_sympy() == 2 * x
    massey.Session().run("constant r where r^2 == k; assert n == -r", k=2, n=-sqrt(2))
    with pytest.raises(massey.Error) as raised:
        massey.Session().run("modulus psi\nprint nope", f=psi)
    assert (raised.value.line, raised.value.column) == (2, 7)


def test_a_scan_over_radicals_does_not_fill_the_field():
    session = massey.Session()
    for prime in sympy.primerange(50):
        session.run("assert n^2 == p", n=sqrt(prime), p=prime)
    session.run("constant r where r^2 == 47; assert r == n")


def test_symbols_that_massey_cannot_tell_apart_are_refused():
    first, second = sympy.symbols("A B", commutative=False)
    with pytest.raises(TypeError, match="does not commute"):
        massey.Session().define(f=first * second - second * first)
    for other in [sympy.Dummy("x"), sympy.Symbol("x", real=True)]:
        with pytest.raises(ValueError, match="two different symbols"):
            massey.Session().define(f=x - other)
    session = massey.Session()
    session.define(f=sympy.Dummy("x"))
    with pytest.raises(ValueError, match="two different symbols"):
        session.define(g=sympy.Dummy("x"))


def test_factors_multiply_to_the_polynomial():
    factors = massey.Session().run("print factor(f)", f=2 * x**2 - 2)[0].to_sympy()
    assert sympy.expand(sympy.prod(factor**power for factor, power in factors)) == 2 * x**2 - 2
