"""Opening a saved closed form. It stands above the topics because a file may come from any."""

from .amplitudes import formulas as amplitudes
from .bcj import matrices, reduction
from .colour import formulas as colour
from .files import FilePath
from .formulas import derived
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
    colour,
    derived,
)


def load(path: FilePath) -> ClosedForm:
    """The `ClosedForm` that was saved as JSON; a matrix comes back as a `WordMatrix`. Loading runs
    no code.

    >>> from chy_symbolic import Process
    >>> Process(4).kernel().save("kernel.json")
    >>> load("kernel.json") == Process(4).kernel()
    True
    """
    subjects = {subject.kind: subject for topic in _TOPICS for subject in topic.SUBJECTS}
    return wrap(read_formulas(path, subjects))
