"""Approximate numbers, as mpmath's numbers with their radius."""

from typing import Any, NamedTuple

import mpmath


class Ball(NamedTuple):
    """The true value is within `radius` of `centre`, which keeps all its bits whatever `mp.dps` is."""

    centre: Any
    radius: Any


def ball(tree: dict[str, Any]) -> Ball:
    real, imaginary = (int(part, 16) for part in tree["ball"])
    with mpmath.workprec(max(real.bit_length(), imaginary.bit_length(), 53)):
        parts = [mpmath.ldexp(part, -tree["precision"]) for part in (real, imaginary)]
        return Ball(mpmath.mpc(*parts) if imaginary else parts[0], mpmath.mpf(tree["radius"]))
