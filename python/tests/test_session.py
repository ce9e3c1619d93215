import _thread
import json
import pickle
import subprocess
import sys
import threading
from fractions import Fraction

import pytest
import sympy
from conftest import ENDLESS
from pygments import token
from pygments.lexers import get_lexer_by_name
from sympy.abc import a, r, x, y

import massey


def value(script, **values):
    return massey.Session().run(script, **values)[-1].to_sympy()


def test_results_are_those_of_the_command():
    script = "superpotential W(x) = x^5; weff factorization(x); fterms factorization(x^2) order 2"
    results = massey.Session().run(script)
    printed = subprocess.run(
        [sys.executable, "-m", "massey", "-e", script, "--format", "json"], capture_output=True, check=True
    )
    assert [result.json() for result in results] == list(map(json.loads, printed.stdout.splitlines()))
    assert [result.truncated_at for result in results] == [None, 2]
    assert results[0].to_sympy() == sympy.Symbol("u11") ** 6 / 6
    assert "<mfrac>" in results[0]._repr_html_() and r"\tfrac{1}{6}" in results[0]._repr_latex_()
    assert subprocess.run([sys.executable, "-m", "massey", "-e", "assert 1 == 2"]).returncode == 1


def test_values_convert_exactly():
    assert value("symbol x, I; print [[x, 1/3], [I, 10^5000]]") == sympy.Matrix(
        [[x, sympy.Rational(1, 3)], [sympy.Symbol("I"), 10**5000]]
    )
    assert value("constant w = root_of_unity(5); print w") == sympy.exp(2 * sympy.pi * sympy.I / 5)
    nested = value("constant p where p^2 == 2; constant q where q^3 == p + 1; print q")
    assert abs(sympy.N(nested**3 - sympy.sqrt(2) - 1, 40)) < 1e-30 and nested.is_real
    [result] = massey.Session().run("modulus a; modulus r where r^2 == a; symbol x; print r*x/(a^2 - 1)")
    assert sympy.cancel(result.to_sympy() - r * x / (a**2 - 1)) == 0
    assert result.relations() == [r**2 - a]
    first, second = sympy.symbols("f11_2 f11_3", commutative=False)
    assert value("import std/flops; endomorphisms laufer(1)")[0] == first * second + second * first


def test_solutions_convert():
    [solution] = value("symbol x, y; solve(x^9 - 2, x*y - 1)")
    assert (
        sympy.rem(
            sympy.together(solution["x"] * solution["y"] - 1).as_numer_denom()[0],
            solution["minimal_polynomial"],
        )
        == 0
    )


def test_values_are_passed_in():
    block = sympy.Matrix([[x, y], [-(y**2), x**2]])
    script = "superpotential W(x, y) = f; print blocks(factorization(E))[2]"
    assert value(script, f=x**3 + y**3, E=block) == block.adjugate()
    for number in [
        sympy.sqrt(8) * x + sympy.I,
        sympy.cbrt(3) ** 2,
        Fraction(-2, 7),
        -(10**5000),
        [1, [2, 3]],
    ]:
        assert value("print n", n=number) == number
    with pytest.raises(TypeError, match="no exact value"):
        value("print n", n=0.5)


def test_a_constant_comes_back_under_its_name_while_that_holds():
    session = massey.Session()
    root = session.run("constant c where c^2 == 2; print c")[0].to_sympy()
    session.run("assert n == c", n=root)
    session.run("constant c where c^2 == 3")
    session.run("assert n^2 == 2", n=root)


def test_errors_and_warnings_have_their_places():
    session = massey.Session()
    with pytest.raises(massey.Error) as raised:
        session.run("let k = 1\nweff T")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.code, error.line, error.column) == ("unknown_name", 2, 6) and "weff T" in str(error)
    assert session.help("k") is None
    with pytest.warns(massey.ScriptWarning, match="zero brane"):
        session.run("superpotential W(x) = x^3; print factorization(ideal(W))")


def test_results_pickle():
    [result] = massey.Session().run("superpotential W(x) = x^5; deformed factorization(x)")
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.json(), copy.to_sympy(), str(copy)) == (result.json(), result.to_sympy(), str(result))
    assert copy._repr_mimebundle_() == result._repr_mimebundle_()


def test_an_interrupt_leaves_the_session_intact():
    session = massey.Session(timeout=60)
    session.run("let k = 1")
    # The timer can fire only if the run lets go of the interpreter.
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        session.run(f"let k = 2; {ENDLESS}")
    assert session.run("print k")[0].to_sympy() == 1


def test_pygments_knows_the_language():
    tokens = {text: kind for kind, text in get_lexer_by_name("massey").get_tokens('brane Q2 = koszul(x) # "')}
    kinds = [token.Keyword, token.Name, token.Name.Builtin, token.Comment.Single]
    assert [tokens[text] for text in ["brane", "Q2", "koszul", '# "']] == kinds


def test_a_failed_run_takes_its_values_with_it():
    session = massey.Session()
    session.define(k=1)
    with pytest.raises(massey.Error):
        session.run("modulus t; print nope", k=2, f=sympy.sqrt(2) * x)
    assert session.run("print k")[0].to_sympy() == 1
    assert session.help("x") is None and session.help("t") is None


def test_writing_can_be_interrupted():
    [result] = massey.Session().run("symbol a, b, c, d; print (a + b + c + d)^24*(a + b + c + 7*d)^24")
    threading.Timer(0.02, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        result.to_sympy()
    assert "tree" not in result._views


@pytest.mark.skipif(sys.platform != "linux", reason="it asks Linux for the limit and for the threads")
def test_memory_has_a_limit_and_no_thread_outlives_an_export(tmp_path):
    assert massey._native.memory_limit() > 0
    script = f"""
import massey, os, time
large = "(a + b + c + d)^24*(a + b + c + d)^24"
massey.Session(threads=1).run('symbol a, b, c, d; export ' + large + ' to "{tmp_path}/f.tex"')
time.sleep(0.3)
assert len(os.listdir("/proc/self/task")) == 1
"""
    subprocess.run([sys.executable, "-c", script], check=True)
