"""Version 2 ran this to write the two files beside it: its public interface, and some pickles."""

import inspect
import json
import pickle
from pathlib import Path

import massey

SCRIPTS = [
    "superpotential W(x) = x^5; weff factorization(x^2)",
    "superpotential W(x) = x^5; quiver factorization(x)",
    "constant w = root_of_unity(3); constant p where p^2 == 2; constant q where q^3 == p + 1; print q + w",
    "modulus a; modulus r where r^2 == a; symbol x; print [r*x/(a^2 - 1), 2]",
]


def interface():
    """The parameters of each public function, and None for every other public name."""
    found = {}
    for name in massey.__all__:
        item = getattr(massey, name)
        found[name] = None
        members = vars(item).items() if inspect.isclass(item) else []
        for member, value in members:
            if not member.startswith("_") or member == "__init__" and name == "Session":
                parameters = inspect.signature(value).parameters.values() if callable(value) else None
                listed = parameters and [[part.name, part.kind.name] for part in parameters]
                found[f"{name}.{member}"] = listed
    return found


if __name__ == "__main__":
    folder = Path(__file__).parent
    (folder / "interface.json").write_text(json.dumps(interface()) + "\n")
    stored = [massey.Session().run(script)[0] for script in SCRIPTS]
    try:
        massey.Session().run("print nope")
    except massey.Error as error:
        stored.append(error)
    (folder / "results.pickle").write_bytes(pickle.dumps(stored, protocol=4))
