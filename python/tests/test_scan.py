import sympy
from conftest import EXAMPLES
from distributed import Client


def test_a_scan_survives_a_failure_and_a_timeout(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    from scan import scan

    # The time must let an unoptimized build finish the first two jobs on a busy machine.
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        outcomes = scan(client, [(5, 1), (5, 7), (400, 200)], seconds=5)
    assert outcomes[5, 1].to_sympy() == sympy.Symbol("u11") ** 6 / 6
    assert (outcomes[5, 7].code, outcomes[400, 200].code) == ("not_a_factorization", "timeout")
