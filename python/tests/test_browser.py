"""A notebook from someone else, in JupyterLab, in a real browser. It needs Chromium on the PATH."""

import os
import shutil
import socket
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import sync_playwright

import massey

SCRIPT = """
modulus r
print -15/(8*r^5)
symbol u11_2, x
print [[x^2, (r + 1)/(r - 1)], [u11_2^3/6, 0]]
print "$5 and $x"
print "$5 and $x", x
superpotential W(x) = x^5
quiver factorization(x)
"""


def shared_notebook():
    results = massey.Session().run(SCRIPT)
    bundles = [result._repr_mimebundle_() for result in results]
    bundles.append({"text/html": results._repr_html_(), "text/plain": repr(results)})
    outputs = [nbformat.v4.new_output("display_data", bundle) for bundle in bundles]
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("", outputs=outputs)])


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need Chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab of its own, which has signed no notebook and so trusts none."""
    nbformat.write(shared_notebook(), tmp_path / "shared.ipynb")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ["CONFIG", "DATA", "RUNTIME"]}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        "--IdentityProvider.token=test",
        # Neither news nor updates are fetched.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    server = subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders, stderr=subprocess.DEVNULL)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/lab/tree/shared.ipynb?token=test"
    finally:
        server.terminate()
        server.wait()


def test_an_untrusted_notebook_reads_right(browser, lab, tmp_path):
    page = browser.new_page(viewport={"width": 1200, "height": 1800})
    page.goto(lab)
    page.wait_for_selector(".jp-OutputArea-output img", timeout=120_000)
    # MathJax comes late, and would take the dollar signs.
    page.wait_for_timeout(3_000)
    page.screenshot(path=tmp_path / "untrusted.png")
    outputs = page.locator(".jp-OutputArea-output")
    assert outputs.locator("math").count() == 0, "the notebook was trusted, or MathJax has been at it"
    texts = ["".join(text.split()).replace("−", "-") for text in outputs.all_inner_texts()]
    assert texts[:4] == [
        "-15/(8*r^5)",
        "[[x^2,(r+1)/(r-1)],[1/6*u_{11,2}^3,0]]",
        "$5and$x",
        "$5and$xx",
    ]
    assert texts[5] == "".join(texts[:5])
    assert outputs.locator("img").first.evaluate("image => image.naturalWidth") > 50


def test_a_trusted_output_is_typeset(browser, tmp_path):
    page = browser.new_page()
    page.set_content(massey.Session().run(SCRIPT)._repr_html_())
    page.screenshot(path=tmp_path / "trusted.png")
    assert not any(sign.is_visible() for sign in page.locator("mphantom").all())
    base, subscript, exponent = (part.bounding_box() for part in page.locator("msubsup > *").all()[:3])

    def middle(box):
        return box["y"] + box["height"] / 2

    assert middle(exponent) < middle(base) - 2 and middle(subscript) > middle(base) + 2
