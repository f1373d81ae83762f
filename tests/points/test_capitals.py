"""Capitals in the names of quarks are ignored, unless they could mean another process."""

import re

import pytest
from points.tables import read

from chy_symbolic import ChyError, Point, squared

MOMENTA = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]
S, T, U = 100, -10, -90
TWO_FLAVOURS = 4 / 9 * (T**2 + U**2) / S**2
EXCHANGE = 4 / 9 * (S**2 + U**2) / T**2
ONE_FLAVOUR = TWO_FLAVOURS + EXCHANGE - 8 / 27 * U**2 / (S * T)


def named_rows(names):
    rows = zip(names.split(), MOMENTA, strict=True)
    return "".join(f"{name} {' '.join(map(str, p))}\n" for name, p in rows)


@pytest.mark.parametrize(
    ("process", "meaning", "value"),
    [
        ("q qbar -> Q Qbar", "another flavour", TWO_FLAVOURS),
        ("Q q > Q q", "another flavour", EXCHANGE),
        ("top antitop > Top antiTop", "another flavour", TWO_FLAVOURS),
        ("u,U->u,U", "an antiquark", ONE_FLAVOUR),
        ("u,U->u,U", "another flavour", EXCHANGE),
        ("u,U->d,D", "an antiquark", TWO_FLAVOURS),
        ("u D > u D", "an antiquark", EXCHANGE),
        ("U,D->U,D", "an antiquark", EXCHANGE),
    ],
)
def test_the_refusal_spells_out_what_may_be_meant(process, meaning, value):
    with pytest.raises(ChyError, match="capitals") as caught:
        squared(MOMENTA, process=process)
    (spelled,) = re.findall(f'for {meaning} write "(.*?)"', str(caught.value))
    assert squared(MOMENTA, process=spelled).averaged == pytest.approx(value)


@pytest.mark.parametrize(
    "process",
    [
        "G G > T T~",
        "G,G->t,tbar",
        "u u~ > T T~",
        "u ubar -> Q Qbar",
        "U U~ > U U~",
        "U U > U U",
        "u Q > u Q",
        "U d~ > U d~",
        "u U~ > U u~",
    ],
)
def test_capitals_that_cannot_mislead(process):
    same = squared(MOMENTA, process=process.lower())
    assert squared(MOMENTA, process=process).export() == same.export()


@pytest.mark.parametrize("names", ["q qbar Q Qbar", "u U u U", "u U d D", "p_u p_D p_u p_D"])
def test_rows_and_keys_are_held_to_the_same_rule(names, tmp_path):
    with pytest.raises(ChyError, match="capitals"):
        read(tmp_path, named_rows(names), None)
    bare = names.replace("p_", "").split()
    process = "{} {} > {} {}".format(*bare)
    for keys in ({"particles": bare}, {"process": process}):
        with pytest.raises(ChyError, match="capitals"):
            Point({"momenta": MOMENTA} | keys)
    with pytest.raises(ChyError, match="capitals"):
        read(tmp_path, f"process: {process}\n" + named_rows("1 2 3 4"), None)


def test_a_process_may_settle_the_capitals_of_rows(tmp_path):
    point = read(tmp_path, named_rows("q qbar Q Qbar"), "u u~ > d d~")
    assert squared(point).averaged == pytest.approx(TWO_FLAVOURS)
    for names, process in (("q Q Q q", "u d > u d"), ("u U u U", "u u~ > u u~")):
        with pytest.raises(ChyError, match="capitals"):
            read(tmp_path, named_rows(names), process)
