"""Processes as MadGraph and MCFM write them."""

import pytest

from chy_symbolic import ChyError, squared
from chy_symbolic.points.reaction import process_text, read_process

TOPS = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 0], [5, -3, 0, 0]]


@pytest.mark.parametrize(
    "line",
    [
        "g g > t t~ QED=0",
        "g g > t t~ WEIGHTED<=2 @1",
        "generate g g > t t~ QCD=2 QED=0",
        "add process g g > t t~ QCD<=99 QED = 0 @ 2 # tops",
        "C     Process: g g > t t~ WEIGHTED=2",
        "g g > t t~ QCD^2==4 QED^2<=0",
        "g g > t t~ aS=2 aEW=0 [LOonly=QCD]",
        "g g > t t~ / a z h QCD>1 HIG=0",
        "21 21 > 6 -6 QED=0",
    ],
)
def test_orders_of_pure_qcd_are_read(line):
    # (1/(6ab) - 3/8)(a^2 + b^2 + r - r^2/(4ab)), with a = b = 1/2 and r = 4m^2/s = 0.64.
    textbook = (2 / 3 - 3 / 8) * (0.5 + 0.64 - 0.64**2)
    assert squared(TOPS, process=line).averaged == pytest.approx(textbook, rel=1e-12)


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("QED=2", "'QED=2' lets in diagrams with other couplings"),
        ("WEIGHTED<=4", "other couplings"),
        ("NP=1", "other couplings"),
        ("QCD=0", "asks for other diagrams.*QCD=2 and QED=0"),
        ("QCD==4", "other diagrams"),
        ("QED==2", "other diagrams"),
        ("QED>0", "other diagrams"),
        ("QCD^2==2", "other diagrams"),
        ("g WEIGHTED<=2", "QCD=3"),
        ("[QCD]", "loops"),
        ("QED=0 [ virt = QCD ] @1", "loops"),
        (", (t > b w+, w+ > e+ ve)", "decay chain"),
        ("/ g", "leaves out diagrams with 'g'"),
        ("$$ t", "leaves out diagrams with 't'"),
        ("g{+}", "polarisation"),
        ("j", "several partons"),
    ],
)
def test_other_diagrams_are_refused_for_that_reason(rest, cause):
    with pytest.raises(ChyError, match=cause):
        read_process(f"u u~ > t t~ {rest}")


def test_an_open_electroweak_order_is_pointed_out():
    with pytest.warns(UserWarning, match="QED=0 is taken"):
        assert process_text(read_process("u u~ > t t~ QCD=2")) == "u u~ > t t~"


def test_orders_in_a_file_count(tmp_path):
    (tmp_path / "p").write_text("process: g g > t t~ QED=2\n" + "\n".join(map(str, TOPS)))
    with pytest.raises(ChyError, match="QED=2"):
        squared(tmp_path / "p")


OUTGOING = [[-5, 0, 0, -5], [-5, 0, 0, 5], [5, 3, 0, 4], [5, -3, 0, -4]]


@pytest.mark.parametrize(
    ("line", "momenta", "meant"),
    [
        ("0 > u u~ g g", OUTGOING, "u~ u > g g"),
        ("0 -> g u g u~", OUTGOING, "g u~ > g u~"),
        ("u u~ g g > 0", OUTGOING[::-1], "u u~ > g g"),
        ("0 > u g u~ g", [[5, 0, 0, 5], [5, 0, 0, -5], *OUTGOING[2:]], "u~ g > u~ g"),
        ("0 > u u~ g g", {"momenta": OUTGOING, "pdg": [2, -2, 21, 21]}, "u~ u > g g"),
    ],
)
def test_with_zero_on_one_side_the_momenta_say_what_comes_in(line, momenta, meant):
    rows = momenta["momenta"] if isinstance(momenta, dict) else momenta
    ours, theirs = squared(momenta, process=line), squared(rows, process=meant)
    assert ours.processes == [meant] and ours.averaged == theirs.averaged
