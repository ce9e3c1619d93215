"""Answers Jupyter's requests."""

import fnmatch
import time
import traceback
import uuid
from typing import Any

from ipykernel.kernelbase import Kernel

from .. import _native
from ..errors import Error, ScriptWarning
from ..result import Result
from ..session import Session

Reply = dict[str, Any]

#: Seconds between two lines of progress, and before the first.
_PAUSE = 0.5


def _failure(error: BaseException) -> Reply:
    """Whatever went wrong, the front end must get a reply, or it waits for ever."""
    if isinstance(error, Error):
        return {"ename": error.code, "evalue": error.message, "traceback": error.report.splitlines()}
    if isinstance(error, KeyboardInterrupt):
        words = "Interrupted. The session is as it was before this cell."
        return {"ename": "interrupted", "evalue": words, "traceback": [words]}
    return {
        "ename": type(error).__name__,
        "evalue": str(error),
        "traceback": traceback.format_exception(error),
    }


class MasseyKernel(Kernel):
    implementation = "massey"
    implementation_version = _native.VERSION
    banner = "massey. Type `help` to begin."
    language_info = {
        "name": "massey",
        "version": _native.VERSION,
        "mimetype": "text/x-massey",
        "file_extension": ".mf",
        "pygments_lexer": "massey",
        # Editors know no massey, and Python has the same comments, texts and brackets.
        "codemirror_mode": "python",
    }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._massey = Session()
        self._progress: str | None = None
        self._started = self._shown = 0.0
        self._history: list[tuple[int, int, str]] = []

    @property
    def kernel_info(self) -> Reply:
        """The base class offers Python's debugger and subshells."""
        return dict(super().kernel_info) | {"supported_features": []}

    def _send(self, kind: str, content: Reply) -> None:
        self.send_response(self.iopub_socket, kind, content)

    def _show_result(self, result: Result) -> None:
        self._send("display_data", {"data": result._repr_mimebundle_(), "metadata": {}})

    def _show_warning(self, warning: ScriptWarning) -> None:
        self._send("stream", {"name": "stderr", "text": warning.report})

    def _set_progress(self, data: Reply) -> None:
        kind = "display_data" if self._progress is None else "update_display_data"
        self._progress = self._progress or uuid.uuid4().hex
        self._send(kind, {"data": data, "metadata": {}, "transient": {"display_id": self._progress}})

    def _show_progress(self, line: str) -> None:
        now = time.monotonic()
        if now - self._shown >= _PAUSE:
            self._shown = now
            self._set_progress({"text/plain": f"{line}: {now - self._started:.0f} s"})

    def _run(self, code: str, silent: bool) -> Reply | None:
        """Returns the failure, if there is one."""
        self._started = self._shown = time.monotonic()
        try:
            if silent:
                self._massey.stream(code, id, id)
            else:
                self._massey.stream(code, self._show_result, self._show_warning, self._show_progress)
        except BaseException as error:
            return _failure(error)
        finally:
            if self._progress is not None:
                self._set_progress({"text/plain": ""})
                self._progress = None
        return None

    def _evaluate(self, expression: str) -> Reply:
        """For a front end that watches a value. It changes nothing."""
        results: list[Result] = []
        try:
            with self._massey._transaction(keep=False):
                self._massey.stream(expression, results.append, id)
            return {
                "status": "ok",
                "data": results[-1]._repr_mimebundle_() if results else {},
                "metadata": {},
            }
        except BaseException as error:
            return {"status": "error"} | _failure(error)

    async def execute_request(self, stream: Any, ident: Any, parent: Reply) -> None:
        # The base class counts every input that is not silent, and only stored ones should count.
        content = parent["content"]
        if not content.get("silent") and not content.get("store_history", True):
            self.execution_count -= 1
        await super().execute_request(stream, ident, parent)

    async def do_execute(
        self,
        code: str,
        silent: bool,
        store_history: bool = True,
        user_expressions: dict[str, str] | None = None,
        *_: Any,
        **__: Any,
    ) -> Reply:
        if store_history and not silent:
            self._history.append((0, self.execution_count, code))
        failure = self._run(code, silent)
        reply = {"execution_count": self.execution_count}
        if failure is None:
            values = {name: self._evaluate(text) for name, text in (user_expressions or {}).items()}
            return reply | {"status": "ok", "payload": [], "user_expressions": values}
        if not silent:
            self._send("error", failure)
        return reply | {"status": "error"} | failure

    async def do_history(self, hist_access_type: str, *_: Any, **options: Any) -> Reply:
        """The inputs of this session. No outputs are kept."""
        entries, count = self._history, options.get("n")
        if hist_access_type == "range":
            start, stop = options.get("start") or 0, options.get("stop") or self.execution_count + 1
            entries, count = [entry for entry in entries if start <= entry[1] < stop], None
        elif hist_access_type == "search":
            entries = [
                entry for entry in entries if fnmatch.fnmatchcase(entry[2], options.get("pattern") or "*")
            ]
        entries = entries[-count:] if count else entries
        if options.get("output"):
            return {
                "status": "ok",
                "history": [(session, line, (code, None)) for session, line, code in entries],
            }
        return {"status": "ok", "history": entries}

    async def do_complete(self, code: str, cursor_pos: int) -> Reply:
        word, matches = self._massey.complete(code[:cursor_pos])
        place = {"cursor_start": cursor_pos - len(word), "cursor_end": cursor_pos}
        return {"status": "ok", "matches": matches, "metadata": {}, **place}

    async def do_inspect(self, code: str, cursor_pos: int, *_: Any, **__: Any) -> Reply:
        text = self._massey._native.help_at(code[:cursor_pos], code[cursor_pos:])
        return {
            "status": "ok",
            "found": bool(text),
            "data": {"text/plain": text} if text else {},
            "metadata": {},
        }

    async def do_is_complete(self, code: str) -> Reply:
        if _native.is_incomplete(code) and not code.endswith("\n\n"):
            return {"status": "incomplete", "indent": "  "}
        return {"status": "complete"}
