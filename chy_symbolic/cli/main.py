"""The entry point, and the exit status: 0 done, 1 a check failed, 2 bad input."""

import gc
import sys
import warnings
from typing import Annotated, NoReturn

import typer

from .. import __version__
from ..errors import CheckError, ChyError
from ..interrupts import stop_at_once_on_interrupt
from . import colour, compare, double_copy, formulas, point, rank, scattering, squared, sums
from .display import note
from .signs import TakingFormulas
from .standard_streams import guard_standard_streams

# Results are millions of small tuples with no cycles, so frequent collection only costs time.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000
_CHECK_FAILED, _BAD_INPUT = 1, 2

# Plain help needs no Rich, which would double the start-up time, and it stays ASCII.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (
    formulas.basis,
    formulas.cyclic_factor,
    formulas.reduce,
    formulas.matrix,
    formulas.coefficients,
    formulas.integrand,
    formulas.poles,
    rank.rank,
    point.point,
    scattering.eliminate,
    sums.sum,
    scattering.solve,
    scattering.amplitude,
    scattering.verify,
    double_copy.double_ordered,
    double_copy.klt_kernel,
    double_copy.flavoured_factor,
    double_copy.flavour_weight,
    double_copy.klt_integrand,
    double_copy.numerators,
    double_copy.gravity,
    colour.colour,
    squared.squared,
    compare.compare,
    formulas.convert,
):
    kind = TakingFormulas if command in (sums.sum, compare.compare) else None
    app.command(command.__name__.replace("_", "-"), cls=kind)(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"chy-symbolic {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """The CHY representation of tree-level primitive QCD amplitudes (arXiv:1508.06557), exactly.

    \b
    Examples:
      chy coefficients -n 6 -q 3 --inverse recursive -o six-point.tex
      chy rank --up-to 10
      chy verify -n 6 -q 3 --massive
    """


def main() -> None:
    """Run the command that `sys.argv` names, and exit with its status."""
    stop_at_once_on_interrupt()
    guard_standard_streams()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    warnings.showwarning = lambda message, *_, **__: note(message)
    # Typer takes a millisecond to set up each command, so the others are left out.
    asked = [x for x in app.registered_commands if [x.name] == sys.argv[1:2]]
    app.registered_commands = asked or app.registered_commands
    try:
        app(prog_name="chy")
    except ChyError as error:
        _fail(str(error), _CHECK_FAILED if isinstance(error, CheckError) else _BAD_INPUT)
    except MemoryError:
        _fail("out of memory; take a smaller case, or one entry", _BAD_INPUT)
    except OSError as error:
        _fail(f"input or output failed: {error}", _BAD_INPUT)
    finally:
        gc.freeze()  # The collections at exit would take a tenth of a short command's time.


def _fail(message: str, status: int) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)
