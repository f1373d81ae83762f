"""NumPy and the compiled engine, against balls and each other."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from flint import acb
from helpers import ROOT, chy, slow
from phase_space import flat_events

from chy_symbolic import ChyError, Point, squared
from chy_symbolic.algebra.double_doubles import DoubleDoubles
from chy_symbolic.amplitudes.compiled.machine import Processor
from chy_symbolic.amplitudes.engines import CompiledEngine, NumpyEngine
from chy_symbolic.colour.squared.partons import partons_of
from chy_symbolic.colour.squared.precise import in_balls
from chy_symbolic.points.point import reading_of

EXAMPLE = ROOT / "examples" / "events.lhe"
ENGINES = {
    "numpy": NumpyEngine,
    "compiled": CompiledEngine,
    "generic": lambda: CompiledEngine(Processor()),
}


def plan_and_inputs(process):
    """Return the plan, and for one event its inputs as double-doubles and its amplitudes."""
    reading = reading_of(Point(flat_events(process, 1)[0] / 1024, process=process))
    partons = partons_of(reading)
    plan = partons.diagrams.plan
    with in_balls(partons, reading.momenta, 40) as (legs, propagators):
        balls = plan.inputs(legs, propagators)
        high = balls.astype(complex)
        low = (balls - np.vectorize(acb, [object])(high)).astype(complex)
        return plan, DoubleDoubles(high, low), plan.amplitudes(legs, propagators).astype(complex)


@pytest.mark.parametrize("name", ["numpy", "compiled", slow("generic")])
@pytest.mark.parametrize(
    "process", ["g g > g g g", "u g > t t~ u", slow("g g > t t~ g g"), slow("u d > u d b b~ g")]
)
def test_each_precision_gives_the_amplitudes_of_balls(process, name):
    engine, (plan, inputs, expected) = ENGINES[name](), plan_and_inputs(process)
    precisions = (inputs.high.astype(np.complex64), 1e-4), (inputs.high, 1e-13), (inputs, 3e-16)
    for given, tolerance in precisions:
        error = abs(engine.amplitudes(plan, given) - expected)
        assert error.max() < tolerance * abs(expected).max()
    # Amplitudes that vanish show the digits that the rounding to doubles hides.
    is_zero = abs(expected) < 1e-25
    assert not is_zero.any() or error[is_zero].max() < 1e-27 * abs(expected).max()


@pytest.mark.parametrize("name", ["numpy", "compiled", slow("generic")])
def test_events_do_not_mix_in_a_batch_of_any_size(name):
    engine, (plan, inputs, _) = ENGINES[name](), plan_and_inputs("g g > t t~ g")
    generator, full = np.random.default_rng(1), engine.batch_size(plan)
    for count in (full, 13, full, 8):
        given = inputs.high * generator.uniform(1, 2, (plan.input_count, count))
        expected = plan.run(given, 0.5)
        assert abs(engine.amplitudes(plan, given) - expected).max() < 1e-13 * abs(expected).max()


def test_the_compiled_engine_is_used_unless_it_is_turned_off(monkeypatch):
    by_compiled = squared(EXAMPLE)
    monkeypatch.setattr(CompiledEngine, "amplitudes", None)
    by_numpy = squared(EXAMPLE, engine="numpy")
    assert by_compiled.summed == pytest.approx(by_numpy.summed, rel=1e-13, abs=0)
    for result, name in ((by_compiled, "compiled"), (by_numpy, "numpy")):
        assert result.engine == json.loads(result.export("json"))["engine"] == name
        assert f"engine: {name}" in result.export()


def test_the_command_names_the_engine_beside_csv():
    run = chy("squared", "--at", EXAMPLE, "--engine", "numpy", "--format", "csv")
    assert "note: engine: numpy" in run.stderr and run.stdout.startswith("event,")


def test_without_llvmlite_numpy_runs(monkeypatch):
    monkeypatch.setitem(sys.modules, "llvmlite", None)
    assert squared(EXAMPLE).engine == "numpy"
    with pytest.raises(ChyError, match=r"\[fast\]"):
        squared(EXAMPLE, engine="compiled")


@pytest.mark.slow
def test_threads_do_not_share_an_engine():
    process = "g g > t t~ g"
    arrays = [flat_events(process, 1024, seed) for seed in range(4)]
    for engine in ("compiled", "numpy"):
        square = partial(squared, process=process, engine=engine)
        with ThreadPoolExecutor(4) as pool:
            found = [x.summed for x in pool.map(square, arrays)]
        assert np.allclose(found, [square(x).summed for x in arrays], rtol=1e-13, atol=0)


def test_a_system_that_forbids_compiling_gets_numpy(monkeypatch):
    def forbid():
        raise OSError("no executable memory")

    monkeypatch.setattr("llvmlite.binding.check_jit_execution", forbid)
    with pytest.warns(UserWarning, match="NumPy is used: no executable memory"):
        assert squared(EXAMPLE).engine == "numpy"
    with pytest.raises(ChyError, match="no executable memory"):
        squared(EXAMPLE, engine="compiled")
