"""The tasks by which the API page is grouped. A test fails if a public name is in none."""

from typing import NamedTuple


class Group(NamedTuple):
    """One task: its heading, the pages that explain it, and its names in the order of reading."""

    title: str
    pages: str
    names: str


GROUPS = (
    Group(
        "Define a process",
        "The [tutorial](tutorial.md) starts here.",
        "Process Process.points Process.pairs",
    ),
    Group(
        "Derive F, S, G and c",
        "See [closed forms](closed-forms.md) and [choosing an inverse](choosing.md).",
        """Process.coefficients Process.integrand Process.bcj_matrix Process.kernel
        Process.right_inverse Process.reduce
        WordMatrix WordMatrix.rows WordMatrix.columns WordMatrix.entry WordMatrix.nested""",
    ),
    Group(
        "Export and save",
        "See [LaTeX for a paper](latex.md) and [file formats](formats.md). Results that are "
        "tables, such as `Ranks` and `Poles`, have the same `export` and `save`.",
        "ClosedForm.export ClosedForm.save load ClosedForm.to_sympy ClosedForm.to_symengine",
    ),
    Group(
        "Check the rank",
        "See [the rank of F](rank.md).",
        """Process.rank certify_rank check_certificate Ranks Ranks.cases Process.determinants
        Process.sectors Process.block_graph Process.plot_blocks""",
    ),
    Group(
        "List words and bases",
        "See the [conventions](conventions.md).",
        """Process.basis Process.basis_size Process.words Process.word Process.names
        Process.is_crossed Process.is_dyck Process.levels Process.nesting_graph Process.draw
        Word Word.reversed Word.shuffle WordSum WordSum.reversed WordSum.shuffle""",
    ),
    Group(
        "Work on a closed form",
        "See [closed forms](closed-forms.md) and [algebra](algebra.md).",
        """ClosedForm ClosedForm.simplify ClosedForm.evaluate ClosedForm.subs ClosedForm.diff
        ClosedForm.rewrite ClosedForm.compile ClosedForm.T ClosedForm.shape ClosedForm.variables
        ClosedForm.nested ClosedForm.definitions ClosedForm.definition_graph""",
    ),
    Group(
        "Find poles and limits",
        "See [algebra, poles and limits](algebra.md), and for spinor brackets "
        "[poles and limits of amplitudes](bracket-poles.md).",
        """ClosedForm.poles Poles Poles.physical Poles.spurious ClosedForm.residue ClosedForm.series
        ClosedForm.soft_limit ClosedForm.collinear_limit""",
    ),
    Group(
        "Compare formulas",
        "See [typing formulas in](formulas.md).",
        """Process.formula ClosedForm.equals Equality ClosedForm.compare
        Comparison Comparison.equal Comparison.ratio Comparison.proved Comparison.point""",
    ),
    Group(
        "Read or draw a point",
        "See [points](points.md) and [events](events.md).",
        """Process.random_point read_events Point Point.points Point.pairs Point.process
        Point.invariants Point.masses Point.momenta Point.spinors Point.shift Point.save""",
    ),
    Group(
        "Solve the scattering equations",
        "See [the scattering equations](scattering.md).",
        """Process.equations Process.phi Process.jacobian
        Process.solve Solutions Solutions.values Solutions.sectors Solutions.point Solutions.plot
        Process.solve_many ManySolutions
        Process.eliminate Elimination Elimination.t Elimination.eliminant
        Elimination.groebner_basis Elimination.sum Elimination.normal_form""",
    ),
    Group(
        "Sum over the solutions",
        "See [sums](sums.md), and [gluons, gravitons, pions](theories.md).",
        """Process.sum Process.sum_formula Factor Process.parke_taylor Process.cyclic_factor
        CyclicFactor CyclicFactor.terms Process.pfaffian_psi Process.pfaffian_a Process.w_factor
        Process.shared_trees Process.draw_trees""",
    ),
    Group(
        "Compute amplitudes",
        "See [amplitudes](amplitudes.md) and [spinor brackets](brackets.md).",
        """Process.amplitude Amplitudes
        Process.verify Verification Verification.orderings Verification.mismatches
        Process.sample Sample Sample.amplitude Sample.chy_sum Sample.integrand Sample.pfaffian
        Sample.masses Sample.momenta""",
    ),
    Group(
        "Build the double copy",
        "See [the double copy](double-copy.md).",
        """Process.double_ordered Process.allowed_graphs Process.draw_graphs Process.klt_kernel
        Process.flavour_weight Process.flavoured_factor Process.klt_integrand Process.numerators
        Process.gravity""",
    ),
    Group(
        "Add colour, and square",
        "See [colour and \\|M\\|²](colour.md).",
        """Process.colour_factors Process.colour_matrix squared Squared Squared.summed
        Squared.averaged Squared.processes Squared.masses Squared.shifts Squared.weights
        Squared.named_weights Squared.refused Squared.engine Squared.export Squared.save""",
    ),
    Group(
        "Catch errors",
        "Every error that input can cause is a `ChyError`. See also the [limits](limits.md).",
        "ChyError PoleError SizeLimitError CheckError",
    ),
)
