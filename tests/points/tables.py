"""The point of examples/ttg.txt, and a way to read any text."""

from helpers import ROOT

from chy_symbolic import Point

PROCESS = "u u~ > t t~ g"
NAMES = ["u", "u~", "t", "t~", "g"]
CODES = [2, -2, 6, -6, 21]
MASSES = [0, 0, 173, 173, 0]
ROWS = [
    ["500", "0", "0", "500"],
    ["500", "0", "0", "-500"],
    ["381.1915164", "158.9927787", "-112.6198849", "278.2373627"],
    ["393.7636422", "-99.3704867", "-99.3704867", "-324.6102565"],
    ["225.0448414", "-59.62229202", "211.9903716", "46.37289379"],
]
TTG = Point(ROOT / "examples" / "ttg.txt", process=PROCESS)
ANTITOP_FIRST = [0, 1, 3, 2, 4]


def negated(row):
    return [x[1:] if x[0] == "-" else f"-{x}" for x in row]


OUTGOING = [negated(ROWS[0]), negated(ROWS[1]), *ROWS[2:]]


def table(template="{E} {x} {y} {z}", order=range(5), rows=ROWS, names=NAMES):
    lines = []
    for k in order:
        fields = dict(zip("Exyz", rows[k], strict=True))
        fields |= {"name": names[k], "code": CODES[k], "m": MASSES[k], "k": k + 1}
        lines.append(template.format(status=1 if k > 1 else -1, **fields))
    return "\n".join(lines) + "\n"


def read(folder, content, process=PROCESS, **options):
    (folder / "point").write_bytes(content if isinstance(content, bytes) else content.encode())
    return Point(folder / "point", process=process, **options)


def is_ttg(point):
    return (point.invariants, point.masses) == (TTG.invariants, TTG.masses)
