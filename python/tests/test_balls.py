"""Approximate numbers keep their digits and their radius on the way to Python."""

import pickle

import mpmath
import sympy

import massey

LEGENDRE = "modulus z; symbol t; let P = picard_fuchs(t^2 - z*(t + 1/2)^2, theta = t)\n"


def test_a_ball_holds_the_value_that_mpmath_gives():
    [result] = massey.Session().run(LEGENDRE + "periods(P, -3, digits = 60)")
    first, _ = pickle.loads(pickle.dumps(result)).to_balls()
    with mpmath.workdps(200):
        assert abs(first.centre - mpmath.hyp2f1(0.5, 0.5, 1, -3)) <= first.radius < mpmath.mpf(10) ** -60
    assert result.truncated_at is None
    expected = 2 * sympy.elliptic_k(-3) / sympy.pi
    assert abs(sympy.N(result.to_sympy()[0] - expected, 70)) < sympy.Rational(10) ** -58


def test_an_export_runs_and_a_picture_is_shown(tmp_path):
    file = tmp_path / "values.py"
    [picture] = massey.Session().run(LEGENDRE + f'export phase(-1, digits = 40) to "{file}"; plot P')
    names = {}
    exec(file.read_text(), names)
    assert abs(sympy.N(names["result"] - sympy.pi, 100)) <= names["result_radius"] < 1e-40
    assert "image/svg+xml" in picture._repr_mimebundle_()
