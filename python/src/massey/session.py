"""Runs scripts."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from . import _native
from .errors import Error, ScriptWarning
from .result import Result, Results

_Listener = Callable[[str, Any], None]


class Session:
    """Keeps declarations and finished computations from one script to the next.

    It uses all cores unless `threads` is given. `timeout`, in seconds, and `max_memory`, in bytes
    of the whole process, bound each run and can be changed between runs. Without `max_memory`, the
    limit is that of the command line.
    """

    def __init__(
        self, *, threads: int | None = None, timeout: float | None = None, max_memory: int | None = None
    ) -> None:
        self._native = _native.Session(threads or 0)
        # What each name that came from SymPy stands for there: a symbol or a radical.
        self._meanings: dict[str, Any] = {}
        self.timeout = timeout
        self.max_memory = max_memory

    def run(self, script: str, /, **values: Any) -> list[Result]:
        """Defines the values, runs the script, and returns what its commands print.

        A script that fails raises `Error`, and changes nothing. Neither does one that
        KeyboardInterrupt stops. Other threads of Python go on meanwhile.
        """
        results = Results()
        issued: list[ScriptWarning] = []
        try:
            self.stream(script, results.append, issued.append, values=values)
        finally:
            for warning in issued:
                warnings.warn(warning, stacklevel=2)
        return results

    def stream(
        self,
        script: str,
        on_result: Callable[[Result], object],
        on_warning: Callable[[ScriptWarning], object] = warnings.warn,
        on_progress: Callable[[str], object] | None = None,
        *,
        values: Mapping[str, Any] | None = None,
    ) -> None:
        """Runs a script, and hands over each result, warning and line of progress as it comes.

        The values are defined after the script's `characteristic`, `modulus` and `constant`
        statements, or before the first statement that mentions them if that is sooner.
        """

        def listener(kind: str, content: Any) -> None:
            if kind == "output":
                on_result(Result(content))
            elif kind == "warning":
                on_warning(ScriptWarning(content))
            elif on_progress is not None:
                on_progress(content)

        started, values = time.monotonic(), values or {}
        names = list(values)
        places = dict(zip(names, _native.places_of_inputs(script, names), strict=True)) if names else {}
        with self._transaction():
            first = 0
            for place in sorted(set(places.values())):
                if place > first:
                    self._run(script, listener, started, (first, place))
                due = {name: values[name] for name in names if places[name] == place}
                self._define(due, listener, started)
                first = place
            self._run(script, listener, started, (first, sys.maxsize))

    def define(self, /, **values: Any) -> None:
        """Names integers, fractions, texts, SymPy expressions and matrices, or lists of them.

        A symbol means what its name does in the session, and otherwise becomes a variable.
        """
        self.stream("", print, values=values)

    @contextmanager
    def _transaction(self, *, keep: bool = True) -> Iterator[None]:
        """Undoes what happens inside if it raises, and without `keep` in any case."""
        checkpoint, meanings, is_kept = self._native.checkpoint(), dict(self._meanings), False
        try:
            yield
            is_kept = keep
        finally:
            if not is_kept:
                self._native.restore(checkpoint)
                self._meanings = meanings

    def _run(
        self, script: str, listener: _Listener, started: float, part: tuple[int, int] = (0, sys.maxsize)
    ) -> None:
        seconds = self.timeout
        if seconds is not None and seconds > 0:
            seconds = max(0.0, seconds - (time.monotonic() - started))
        failure = self._native.run(script, part, seconds, self.max_memory, listener)
        if failure is not None:
            raise Error(failure)

    def _define(self, values: Mapping[str, Any], listener: _Listener, started: float) -> None:
        from .from_sympy import Writer

        writer = Writer(self._native, self._meanings)
        for name, value in values.items():
            writer.define(name, value)
        self._run("\n".join(writer.statements), listener, started)
        for name in writer.constants.values():
            self._native.make_automatic(name)

    def complete(self, before: str) -> tuple[str, list[str]]:
        """The word at the end of a text, and what it can be completed to."""
        return self._native.complete(before)

    def help(self, name: str) -> str | None:
        """What `help NAME` shows, if anything."""
        return self._native.help(name)
