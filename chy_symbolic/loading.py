"""Opening a saved closed form. It stands above the topics because a file may come from any."""

from dataclasses import replace

from .amplitudes import formulas as amplitudes
from .bcj import matrices, reduction
from .colour import formulas as colour
from .double_copy import factors as flavoured_factors
from .double_copy import gravity, numerators
from .double_copy import integrand as klt_integrand
from .double_copy import matrices as klt_matrices
from .errors import ChyError, excerpt
from .expressions.expression import VanishingDivisor
from .expressions.printing import Dialect
from .files import FileError, FilePath, file_name
from .formulas import derived
from .operations.probing import require_divisors
from .output.records import read_formulas
from .rank import symbolic
from .representation import factors, integrand, pfaffian
from .representation.sums import integrands
from .results.closed_form import ClosedForm, wrap
from .scattering import eliminated, formulas

_TOPICS = (
    matrices,
    reduction,
    symbolic,
    formulas,
    eliminated,
    amplitudes,
    factors,
    integrand,
    pfaffian,
    integrands,
    klt_matrices,
    flavoured_factors,
    klt_integrand,
    numerators,
    gravity,
    colour,
    derived,
)


def load(path: FilePath) -> ClosedForm:
    """Open a `ClosedForm` that was saved as JSON; a matrix comes back as a `WordMatrix`. Loading
    runs no code.

    >>> from chy_symbolic import Process
    >>> Process(4).kernel().save("kernel.json")
    >>> load("kernel.json") == Process(4).kernel()
    True
    """
    subjects = [subject for topic in _TOPICS for subject in topic.SUBJECTS]
    # A file does not say what its result was made of, so any topic's variables may be in it.
    legends = tuple(dict.fromkeys(x for subject in subjects for x in subject.legends))
    try:
        formulas = read_formulas(path, {x.kind: replace(x, legends=legends) for x in subjects})
    except FileError:
        from .points.inputs.saved import is_saved_file

        if is_saved_file(path):
            raise FileError(f"{file_name(path)} is a point; open it with Point(path)") from None
        raise
    try:
        return wrap(require_divisors(formulas))
    except VanishingDivisor as error:
        cause = f"modulo {formulas.prime}" if formulas.prime else "by momentum conservation"
        divisor = excerpt(Dialect(formulas.spelling())(error.divisor))
        raise ChyError(f"{path} is damaged: its divisor {divisor} is zero, {cause}") from None
