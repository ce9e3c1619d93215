"""What a command returns."""

import html
import json
from typing import Any

from . import _native
from .errors import Error

_VIEWS = ("text", "json", "latex", "html", "svg", "tree")

#: A notebook shows only so many characters of a result, and typesets none that has more.
_LONGEST_SHOWN = 60_000


class Result:
    """It prints as the command line does, typesets itself in a notebook, and pickles."""

    def __init__(self, output: _native.Output) -> None:
        self._output: _native.Output | None = output
        self._views: dict[str, str | None] = {}

    def _view(self, kind: str) -> str | None:
        if kind not in self._views and self._output is not None:
            view, failure = self._output.view(kind)
            if failure is not None:
                raise Error(failure)
            self._views[kind] = view
        return self._views[kind]

    def json(self) -> dict[str, Any]:
        """As `--format json` prints it."""
        keys: dict[str, Any] = json.loads(self._view("json") or "{}")
        return keys

    @property
    def truncated_at(self) -> int | None:
        """The order through which the result is known, or None if it is not truncated."""
        keys = self.json()
        return None if keys["exact"] or keys.get("order") is None else int(keys["order"])

    def _tree(self) -> dict[str, Any]:
        tree = self._view("tree")
        if tree is None:
            raise TypeError(f"the result of `{self.json()['command']}` is no formula; json() has its parts")
        keys: dict[str, Any] = json.loads(tree)
        return keys

    def to_sympy(self) -> Any:
        """An expression, or a list or a Matrix of them.

        Arrows are symbols that do not commute, and approximate numbers are Floats.
        """
        from .to_sympy import Reader

        tree = self._tree()
        return Reader(tree["levels"]).value(tree["value"])

    def to_balls(self) -> Any:
        """As `to_sympy`, but each approximate number is a pair of mpmath's numbers: `centre` and `radius`."""
        from .to_sympy import Reader

        tree = self._tree()
        return Reader(tree["levels"], keeps_radii=True).value(tree["value"])

    def relations(self) -> list[Any]:
        """The polynomials that vanish for the algebraic moduli, which are symbols in `to_sympy`."""
        from .to_sympy import Reader

        return Reader(self._tree()["levels"]).relations

    def latex(self) -> str:
        """A fragment for a paper."""
        return self._view("latex") or str(self)

    def __str__(self) -> str:
        return (self._view("text") or "").rstrip("\n")

    def __repr__(self) -> str:
        text = str(self)
        if len(text) <= _LONGEST_SHOWN:
            return text
        return f"{text[:2000]}\n... and {len(text) - 2000} more characters. `export` writes them to a file."

    def _typeset(self, kind: str) -> str | None:
        return self._view(kind) if len(str(self)) <= _LONGEST_SHOWN else None

    def _repr_html_(self) -> str | None:
        return self._typeset("html")

    def _repr_latex_(self) -> str | None:
        # A text has no HTML, and its dollar signs must not be typeset.
        return self._typeset("latex") if self._repr_html_() else None

    def _repr_svg_(self) -> str | None:
        return self._view("svg")

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        views = {
            "text/plain": repr(self),
            "text/html": self._repr_html_(),
            "text/latex": self._repr_latex_(),
            "image/svg+xml": self._repr_svg_(),
        }
        return {kind: view for kind, view in views.items() if view is not None}

    def __getstate__(self) -> dict[str, Any]:
        cheap = {kind: self._view(kind) for kind in _VIEWS if kind != "html"}
        return {"_output": None, "_views": cheap | {"html": self._repr_html_()}}


class Results(list[Result]):
    """The results of a script. It is a list, which a notebook shows typeset."""

    def _repr_html_(self) -> str | None:
        shown = (result._repr_html_() or _preformatted(repr(result)) for result in self)
        return "\n".join(shown) or None


def _preformatted(text: str) -> str:
    return f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(text)}</pre>'
