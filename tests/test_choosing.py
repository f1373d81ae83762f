"""The table of docs/choosing.md holds what the package gives."""

import pytest
import sympy
from helpers import ROOT, SHORTEST, slow

from chy_symbolic import Process, SizeLimitError

CHOICES = ("paper", "recursive", "compact", "completion", "E")


def row(title):
    """Return the cells of a row by their choice, without the empty ones."""
    lines = (ROOT / "docs" / "choosing.md").read_text("utf-8").splitlines()
    (line,) = (x for x in lines if x.startswith(f"| {title} |"))
    cells = (x.strip() for x in line.split("|")[2:-1])
    return {choice: cell for choice, cell in zip(CHOICES, cells, strict=True) if cell}


def integrand(process, choice, vanish):
    if choice == "E":
        return process.klt_integrand()
    return process.integrand(inverse=vanish if choice == "completion" else choice)


def coefficients(process, choice, vanish, at=None):
    if choice == "E":
        return process.klt_kernel(at=at)
    return process.coefficients(inverse=vanish if choice == "completion" else choice, at=at)


@pytest.mark.parametrize("n", [6, 7, slow(8)])
def test_sizes_and_poles(n):
    sizes, counts = row(f"size in kB, n = {n}"), row(f"spurious poles, n = {n}")
    assert sizes.keys() == counts.keys()
    for choice, size in sizes.items():
        result = integrand(Process(n, 3), choice, SHORTEST)
        kilobytes = len(result.export("json")) / 1000
        assert kilobytes == pytest.approx(float(size.replace(",", "")), rel=0.05), choice
        if counts[choice] == "too long to list":
            with pytest.raises(SizeLimitError):
                result.poles()
            continue
        poles = result.poles().spurious
        assert len(poles) == int(counts[choice]), choice
        for pole, order in poles.items():
            assert order == 1
            assert sympy.total_degree(pole) == int(row("degree of the poles, n = 6")[choice])


@pytest.mark.parametrize("choice", CHOICES)
def test_the_largest_n_is_the_stated_limit(choice):
    def coefficients_at_point(process, choice, vanish):
        return coefficients(process, choice, vanish, at=process.random_point("rational"))

    for title, derive in [
        ("integrand in closed form", integrand),
        ("all coefficients in closed form", coefficients),
        ("all coefficients at a rational point", coefficients_at_point),
    ]:
        largest = int(row(f"largest n, {title}")[choice])
        # With two lines, B is complete as it is, so no list of hundreds of words is needed.
        process = Process(largest + 1, 2 if choice == "completion" else 3)
        with pytest.raises(SizeLimitError, match=f"n <= {largest},"):
            derive(process, choice, []).export("json")
