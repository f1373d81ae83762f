"""FLINT's one global precision: no result depends on it, and every call leaves it as it was."""

import os
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from flint import arb, ctx
from helpers import ROOT, at, small, with_values

from chy_symbolic import Point, Process, squared
from chy_symbolic.algebra.precision import at_callers_precision, working_precision
from chy_symbolic.kinematics import invariants

TTG = Point(ROOT / "examples" / "ttg.txt", process="u u~ > t t~ g")
GLUONS = {"momenta": [[-7, 0, 0, 7], [-7, 0, 0, -7], [7, 2, 3, 6], [7, -2, -3, -6]]}
# Only a hang takes this long.
PATIENCE = 60


def solutions():
    found = pickle.loads(pickle.dumps(Process(6).solve(at=at(small(6)), digits=40)))
    return found.export("json"), [[complex(x) for x in z] for z in found]


def compiled_at_a_removable_pole():
    """Neither doubles nor balls have a value there, so it is found exactly."""
    s = with_values(6, {(4, 6): 0})
    function = Process(6, 3).right_inverse(form="nested").compile()
    return function([float(x) for x in s.independent]).tolist()


CALLS = {
    "solve": solutions,
    "amplitude": lambda: Process(5, 2).amplitude(12345, "+-+-+", at=TTG).export("json"),
    "brackets": lambda: Process(4).amplitude(1234, "--++").evaluate(GLUONS).export("json"),
    "squared": lambda: squared(GLUONS, process="g g > g g", route="chy", alpha_s=0.1).export(
        "json"
    ),
    "compiled": compiled_at_a_removable_pole,
    "point": lambda: repr(TTG),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_results_do_not_depend_on_the_callers_precision(call):
    expected = call()
    for bits in (2, 20, 2000):
        with ctx.workprec(bits):
            assert call() == expected
            assert ctx.prec == bits


def test_threads_get_the_results_of_one():
    calls, before, interval = list(CALLS.values()), ctx.prec, sys.getswitchinterval()
    expected = [call() for call in calls]
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(lambda call: call(), calls * 3))
    finally:
        sys.setswitchinterval(interval)
    assert found == expected * 3 and ctx.prec == before


def test_blocks_nest_and_restore_after_an_error():
    before = ctx.prec
    with pytest.raises(ZeroDivisionError), working_precision(100):
        with working_precision(300):
            assert 295 < (arb(1) / 3).rel_accuracy_bits() <= 300
        assert ctx.prec == 100
        raise ZeroDivisionError
    assert ctx.prec == before


def in_another_thread():
    """Whether another thread gets its turn."""

    def work():
        with working_precision(70):
            pass

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join(PATIENCE)
    return not thread.is_alive()


@pytest.mark.parametrize(
    "call",
    [
        lambda progress: Process(5).solve(at=at(small(5)), progress=progress),
        lambda progress: Process(4).amplitude(1234, "--++", at=GLUONS, progress=progress),
    ],
)
def test_a_callback_runs_as_the_users_own_code(call):
    """It sees its own precision, may change that, and may wait for a thread that uses balls."""
    seen = []

    def progress(task, done, total):
        seen.append(ctx.prec)
        assert in_another_thread()
        ctx.prec += 1

    with ctx.workprec(10):
        found = call(progress).export("json")
        assert seen == list(range(10, ctx.prec)) and len(seen) > 2
    assert found == call(lambda *_: None).export("json")


def test_a_callback_that_raises_leaves_no_block_open():
    def stop(task, done, total):
        raise KeyboardInterrupt

    before = ctx.prec
    with pytest.raises(KeyboardInterrupt), working_precision(100), working_precision(200):
        at_callers_precision(stop)("task", 0, 1)
    assert ctx.prec == before and in_another_thread()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_does_not_inherit_the_block_of_another_thread():
    entered, forked, before = threading.Event(), threading.Event(), ctx.prec

    def hold():
        with working_precision(500):
            entered.set()
            forked.wait(PATIENCE)

    thread = threading.Thread(target=hold)
    thread.start()
    entered.wait(PATIENCE)
    if not (child := os.fork()):
        os._exit(0 if ctx.prec == before and in_another_thread() else 1)
    forked.set()
    thread.join()
    assert os.waitpid(child, 0)[1] == 0


def test_threads_that_start_together_share_one_symbolic_field(monkeypatch):
    both_inside, make = threading.Barrier(2, timeout=PATIENCE), invariants.RationalFunctions

    def in_step(names):
        both_inside.wait()
        return make(names)

    monkeypatch.setattr(invariants, "RationalFunctions", in_step)
    monkeypatch.setattr(invariants, "_SYMBOLIC", {})
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(invariants.symbolic_invariants, [5, 5])
    assert first[1, 2] / second[1, 2] == first.field.one
