"""The cell magic `%%massey`."""

import sys
from typing import Any

from .errors import Error
from .result import Result
from .session import Session


def register(shell: Any) -> None:
    """All cells share one session, which Python knows as `massey_session`."""
    from IPython.display import display

    session = Session()
    shell.user_ns["massey_session"] = session

    def massey(line: str, cell: str) -> None:
        """Runs the cell as a script. The names after `%%massey` are passed in from Python.

        The results are shown, and kept in the list `massey_results`.
        """
        names = line.partition("#")[0].replace(",", " ").split()
        values = {name: shell.ev(name) for name in names}
        results: list[Result] = []
        shell.user_ns["massey_results"] = results

        def show(result: Result) -> None:
            results.append(result)
            display(result)

        try:
            session.stream(cell, show, lambda warning: print(warning, file=sys.stderr), values=values)
        except Error as error:
            # IPython then shows the report in place of Python's own frames.
            error.__dict__["_render_traceback_"] = error.report.splitlines
            raise

    shell.register_magic_function(massey, "cell")
