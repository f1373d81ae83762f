"""Every result can be cached, copied and sent to another process."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from operator import methodcaller

import pytest
from helpers import DATA, PRIME, ROOT, SHORTEST, at, generic

from chy_symbolic import Point, PoleError, Process, certify_rank

SIX, POINT = Process(6, 3), at(generic(6))
MOMENTA = DATA / "amplitudes" / "uux_ddx.json"


RESULTS = {
    "c": lambda: SIX.coefficients(inverse="recursive"),
    "nested": lambda: Process(7, 3).coefficients(inverse="compact").entry(1234576, 1342657),
    "completion": lambda: SIX.right_inverse(inverse=SHORTEST, at=POINT, prime=PRIME),
    "derivative": lambda: SIX.bcj_matrix().rewrite("momenta").diff("pp_2_5"),
    "integrand": lambda: Process(7, 3).integrand(inverse="recursive"),
    "integrand at a point": lambda: SIX.integrand(at=POINT),
    "cyclic factor": lambda: SIX.cyclic_factor(124356),
    "reduction": lambda: SIX.reduce(124356),
    "equations": lambda: SIX.equations(),
    "jacobian": lambda: SIX.jacobian(),
    "determinants": lambda: SIX.determinants(progress=lambda *_: None),
    "symbolic elimination": lambda: Process(5).eliminate(),
    "elimination": lambda: SIX.eliminate(at=POINT, progress=lambda *_: None),
    "modular elimination": lambda: SIX.eliminate(at=POINT, prime=PRIME),
    "solutions": lambda: SIX.solve(at=POINT, digits=60),
    "amplitudes": lambda: Process(4, 2).amplitude(1234, at=MOMENTA),
    "brackets": lambda: SIX.integrand(inverse="recursive", helicities="+-+-+-"),
    "verification": lambda: Process(4, 1).verify(),
    "ranks": lambda: certify_rank([SIX]),
}


def copies(value):
    return pickle.loads(pickle.dumps(value)), copy.deepcopy(value)


@pytest.mark.parametrize("name", RESULTS)
def test_results_before_and_after_use(name):
    result = RESULTS[name]()
    unused = copies(result)
    text = result.export("json")
    for other in (*unused, *copies(result)):
        assert type(other) is type(result) and other.export("json") == text


@pytest.mark.parametrize("options", [{"at": POINT}, {"at": POINT, "prime": PRIME}])
def test_a_copied_elimination_still_sums(options):
    parts = SIX.eliminate(**options), SIX.cyclic_factor(124356), SIX.integrand(inverse="recursive")
    expected = parts[0].sum(*parts[1:])
    assert all(support.sum(*factors) == expected != 0 for support, *factors in copies(parts))


def test_copied_balls_are_as_tight_and_still_enclose():
    solutions = SIX.solve(at=POINT, digits=100)
    for other in copies(solutions):
        for a, b in zip(other[0], solutions[0], strict=True):
            assert a.contains(b) and a.rad() <= 2 * b.rad()


def test_the_other_objects():
    point, sample = (
        Point(ROOT / "examples" / "ttg.txt", process="u u~ > t t~ g"),
        SIX.sample(seed=3),
    )
    function, words = SIX.kernel().compile(), SIX.cyclic_factor(612345).terms
    values, large = function(range(1, 10)), Process(10, 3)
    lazy = large.right_inverse(inverse="recursive", at=at(generic(10)), prime=PRIME)
    row, column = (1, 8, 2, 3, 4, 5, 6, 7, 9, 10), (1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
    for other in copies((SIX, point, Point(POINT), sample, function, words, lazy)):
        assert (other[0], repr(other[1]), other[5]) == (SIX, repr(point), words)
        assert other[0].rank(at=other[2]) == 4 and other[3].momenta == sample.momenta
        assert (other[4](range(1, 10)) == values).all()
        assert other[6][row, column] == lazy[row, column] != 0


def test_a_process_pool():
    c = Process(7, 3).right_inverse(inverse="recursive")
    expected = c.diff("s_1_2")
    planar = {
        "momenta": [[-9, 0, 0, 9], [-9, 0, 0, -9], [5, 4, 0, 3], [5, 4, 0, -3], [8, -8, 0, 0]]
    }
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(methodcaller("diff", "s_1_2"), c).result() == expected
        with pytest.raises(PoleError, match="repeated solution"):
            pool.submit(Process(5).eliminate, at=planar).result()
