"""What a released version offered and stored must go on working."""

import json
import pickle
from pathlib import Path

import sympy
from version2.record import SCRIPTS, interface

import massey

FOLDER = Path(__file__).parent / "version2"


def test_every_public_name_keeps_its_parameters():
    now = interface()
    for name, parameters in json.loads((FOLDER / "interface.json").read_text()).items():
        assert name in now
        if parameters is not None:
            added = now[name][len(parameters) :]
            assert now[name][: len(parameters)] == parameters
            assert all(kind == "KEYWORD_ONLY" for _, kind in added)


def test_pickles_of_version_2_open():
    *results, error = pickle.loads((FOLDER / "results.pickle").read_bytes())
    assert (error.code, error.line, error.column) == ("unknown_name", 1, 7)
    for stored, script in zip(results, SCRIPTS, strict=True):
        [fresh] = massey.Session().run(script)
        assert str(stored) == str(fresh)
        # A later release may add keys.
        assert stored.json() == {key: fresh.json()[key] for key in stored.json()}
        assert stored._repr_mimebundle_().keys() == fresh._repr_mimebundle_().keys()
        if stored.json()["command"] != "quiver":
            assert (stored.to_sympy(), stored.relations()) == (fresh.to_sympy(), fresh.relations())
    expected = sympy.cbrt(1 + sympy.sqrt(2)) + sympy.exp(2 * sympy.pi * sympy.I / 3)
    assert abs(sympy.N(results[2].to_sympy() - expected, 30)) < 1e-25


def test_the_package_has_the_licences_of_the_project():
    package = Path(__file__).parent.parent
    for name in ["LICENSE-APACHE", "LICENSE-MIT"]:
        assert (package / name).read_text() == (package.parent / name).read_text()
