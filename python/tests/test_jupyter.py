import asyncio

import nbformat
import pytest
from conftest import ENDLESS, EXAMPLES
from IPython.core.interactiveshell import InteractiveShell
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient
from sympy.abc import x

from massey.kernel.protocol import MasseyKernel


@pytest.fixture(scope="module")
def kernel(kernelspec):
    manager, client = start_new_kernel(kernel_name="massey")
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def execute(client, code, hook=id):
    messages = []

    def keep(message):
        messages.append(message["content"])
        hook(message)

    return client.execute_interactive(code, output_hook=keep, timeout=60)["content"], messages


def test_results_are_typeset_and_quivers_drawn(kernel):
    reply, messages = execute(kernel[1], "superpotential W(x) = x^5\nbrane Q = koszul(x)\nweff Q; quiver Q")
    weff, quiver = [message["data"] for message in messages if "data" in message]
    assert reply["status"] == "ok" and "1/6*u11^6" in weff["text/plain"] and "<msubsup>" in weff["text/html"]
    assert quiver["image/svg+xml"].startswith("<svg")


def test_an_error_quotes_its_source(kernel):
    reply, _ = execute(kernel[1], "print nothing_here")
    assert reply["ename"] == "unknown_name" and any(
        "print nothing_here" in line for line in reply["traceback"]
    )


def test_completion_and_help(kernel):
    client = kernel[1]
    execute(client, "import std/cy/quintic")
    found = client.complete("let α = quintic_b", reply=True, timeout=60)["content"]
    assert (found["matches"], found["cursor_start"]) == (["quintic_brane"], 8)
    shown = client.inspect("quintic_brane(", 14, reply=True, timeout=60)["content"]
    assert "Recknagel-Schomerus" in shown["data"]["text/plain"]
    client.is_complete("print (1 +")
    assert client.get_shell_msg(timeout=60)["content"]["status"] == "incomplete"


def test_progress_is_shown_and_an_interrupt_keeps_the_session(kernel):
    manager, client = kernel
    execute(client, "let k = 1")

    def interrupt_at_progress(message):
        if message["msg_type"] == "display_data":
            manager.interrupt_kernel()

    assert execute(client, f"let k = 2; {ENDLESS}", interrupt_at_progress)[0]["ename"] == "interrupted"
    assert execute(client, "assert k == 1")[0]["status"] == "ok"


def test_options_and_help_inside_a_call(kernel):
    client = kernel[1]
    for code in ["picard_fuchs(W, coo", "picard_fuchs W coo"]:
        assert client.complete(code, reply=True, timeout=60)["content"]["matches"] == ["coordinate"]
    assert client.complete("print coo", reply=True, timeout=60)["content"]["matches"] == ["coordinate_change"]
    for cursor, topic in [(15, "weff"), (24, "weff"), (7, "weff"), (12, "koszul")]:
        code = "print weff(koszul(x), order = 3)" if topic == "koszul" else "print weff(Q1  , order = 3)"
        shown = client.inspect(code, cursor, reply=True, timeout=60)["content"]
        assert shown["data"]["text/plain"].startswith(topic)


def test_the_kernel_keeps_to_the_protocol(kernel):
    client = kernel[1]
    assert client.kernel_info(reply=True, timeout=60)["content"]["supported_features"] == []
    count = execute(client, "let watched = 6")[0]["execution_count"]
    options = {"store_history": False, "user_expressions": {"a": "watched + 1", "b": "nope"}}
    reply = client.execute("let other = 1", reply=True, timeout=60, **options)["content"]
    assert reply["execution_count"] == count
    assert reply["user_expressions"]["a"]["data"]["text/plain"] == "7"
    assert reply["user_expressions"]["b"]["ename"] == "unknown_name"
    history = client.history(hist_access_type="tail", n=1, reply=True, timeout=60)["content"]["history"]
    assert history == [[0, count, "let watched = 6"]]
    kinds = []
    client.execute_interactive("print 1; print nope", silent=True, output_hook=kinds.append, timeout=60)
    assert {message["msg_type"] for message in kinds} == {"status"}


def test_an_unexpected_exception_is_answered():
    kernel = MasseyKernel()
    # Half of a surrogate pair is no text that the interpreter can be given.
    reply = asyncio.run(kernel.do_execute('print "\ud800"', True))
    assert (reply["status"], reply["ename"]) == ("error", "UnicodeEncodeError")


def test_the_example_notebook_is_stored_with_its_outputs(kernelspec):
    def outputs(notebook):
        found = (output for cell in notebook.cells for output in cell.get("outputs", []))
        # A line of progress is emptied when its cell ends.
        return [output["data"] for output in found if output["data"]["text/plain"]]

    notebook = nbformat.read(EXAMPLES / "quintic.ipynb", as_version=4)
    stored = outputs(notebook)
    NotebookClient(notebook, timeout=120).execute()
    assert outputs(notebook) == stored, "run: jupyter execute --inplace examples/quintic.ipynb"
    assert "1088250" in notebook.cells[-1].outputs[-1]["data"]["text/plain"]


def test_the_cell_magic_shares_values_with_python():
    shell = InteractiveShell.instance()
    shell.user_ns["f"] = x**3
    shell.run_line_magic("load_ext", "massey")
    shell.run_cell_magic("massey", "f  # a comment", "print derivative(f, x)")
    assert shell.user_ns["massey_results"][0].to_sympy() == 3 * x**2
