"""Random physical points, and the ways in which people write them down."""

import json
import math
from dataclasses import dataclass

import numpy as np

MASSES = {"t": 173.0, "b": 4.75}
CODES = {"d": 1, "u": 2, "s": 3, "b": 5, "t": 6, "g": 21}
PROCESSES = [
    "g g > g g",
    "g g > u u~",
    "u g > u g",
    "g g > t t~",
    "u u~ > t t~ g",
    "g g > b b~ g",
    "u d > u d g",
    "d d~ > t t~ b b~",
    "g g > t t~ g g",
    "u u~ > s s~ t t~ g",
]


@dataclass
class Event:
    process: str
    momenta: list

    @property
    def names(self):
        return self.process.replace(">", "").split()

    @property
    def masses(self):
        return [MASSES.get(name[0], 0.0) for name in self.names]


def code(name):
    return CODES[name[0]] * (-1 if name.endswith("~") else 1)


def random_event(generator, process=None):
    """Random three-momenta with zero sum fix the energy of the beams. Then all is boosted."""
    event = Event(process or generator.choice(PROCESSES), [])
    count = len(event.names) - 2
    while True:
        space = [[generator.gauss(0, 200) for _ in range(3)] for _ in range(count - 1)]
        space.append([-sum(axis) for axis in zip(*space, strict=True)])
        if min(math.hypot(*p[:2]) for p in space) > 40:
            break
    out = [[math.hypot(m, *p), *p] for m, p in zip(event.masses[2:], space, strict=True)]
    beam = sum(p[0] for p in out) / 2
    rapidity = generator.choice([0, generator.uniform(-0.7, 0.7)])
    c, s = math.cosh(rapidity), math.sinh(rapidity)
    for e, x, y, z in [[beam, 0.0, 0.0, beam], [beam, 0.0, 0.0, -beam], *out]:
        event.momenta.append([c * e + s * z, x, y, s * e + c * z])
    return event


def lines(template, rows, separator=", ", start=1):
    return "".join(
        template.format(k=k, row=separator.join(row)) + "\n" for k, row in enumerate(rows, start)
    )


def nested(rows, left, right, between=",\n "):
    return left + between.join(left + ", ".join(row) + right for row in rows) + right


def respelt(rows, change):
    return [list(map(change, row)) for row in rows]


def double(x):
    return x.replace("e", "d") if "e" in x else f"{x}d0"


def tex(x):
    mantissa, _, exponent = x.partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else x


def marked(x):
    mantissa, _, exponent = x.partition("e")
    return f"{mantissa}`20." + (f"*^{int(exponent)}" if exponent else "")


def array(rows):
    return np.array(respelt(rows, float))


def wrapped(numbers, width, end):
    return end.join(", ".join(numbers[k : k + width]) for k in range(0, len(numbers), width))


def flat(rows):
    return [x for row in rows for x in row]


def printed(rows, show):
    with np.printoptions(precision=17, linewidth=60):
        return show(array(rows))


# Each takes rows of numbers as text. They serve for transposed rows too.
ARRAYS = {
    "plain": lambda r: lines("{row}", r, "  "),
    "csv": lambda r: lines("{row}", r, ","),
    "pandas": lambda r: (
        f",{','.join(map(str, range(len(r[0]))))}\n" + lines("{k},{row}", r, ",", 0)
    ),
    "pandas without index": lambda r: (
        f"{','.join(map(str, range(len(r[0]))))}\n" + lines("{row}", r, ",")
    ),
    "decimal commas": lambda r: lines("{row}", r, ";").replace(".", ","),
    "tolist": lambda r: str(array(r).tolist()),
    "numpy repr": lambda r: printed(r, repr),
    "numpy str": lambda r: printed(r, str),
    "numpy complex": lambda r: printed(r, lambda x: repr(x.astype(complex))),
    "numpy scalars": lambda r: nested(respelt(r, "np.float64({})".format), "[", "]", ", "),
    "savetxt": lambda r: lines("{row}", respelt(r, lambda x: f"{float(x):.18e}"), " "),
    "python": lambda r: f"import numpy as np\np = np.array({nested(r, '[', ']')})  # in GeV\n",
    "json": lambda r: json.dumps({"momenta": r}),
    "mathematica": lambda r: f"(* a point *)\nmoms = {nested(respelt(r, marked), '{', '}')};",
    "c array": lambda r: f"const double p[{len(r)}][{len(r[0])}] = {nested(r, '{', '}')}; // GeV",
    "c flat": lambda r: f"double p[{len(flat(r))}] = {{\n  {wrapped(flat(r), 3, ',' + chr(10))}}};",
    "c entries": lambda r: "".join(
        f"p[{i}][{k}] = {x};\n" for i, row in enumerate(r) for k, x in enumerate(row)
    ),
    "fortran entries": lambda r: "".join(
        f"      P({k},{i + 1}) = {double(x)}\n"
        for i, row in enumerate(r)
        for k, x in enumerate(row)
    ),
    "fortran reshape": lambda r: (
        "p = reshape((/ "
        + wrapped([f"{x}_dp" for x in flat(r)], 3, ", &\n  & ")
        + f" /), (/ {len(r[0])}, {len(r)} /))"
    ),
    "fortran data": lambda r: (
        "      DATA P /" + wrapped(list(map(double, flat(r))), 2, ",\n     $ ") + "/\n"
    ),
    "matlab": lambda r: "p = [" + lines("{row};", r, " ") + "];",
    "one a line": lambda r: "\n".join(flat(r)),
    "one line": lambda r: " ".join(flat(r)),
    "pmatrix": lambda r: (
        r"p = \begin{pmatrix}" + lines(r"{row} \\", respelt(r, tex), " & ") + r"\end{pmatrix}"
    ),
    "yaml": lambda r: "momenta:\n" + lines("  - [{row}]", r),
}
# These write one particle a row.
ROWS = {
    "paper": lambda r: "At sqrt(s) = 1 TeV we take\n" + lines("p{k} = ({row}) GeV,", r),
    "one paragraph": lambda r: lines("k_{k} = ({row});", r).replace("\n", " "),
    "align": lambda r: (
        "\\begin{align}\n"
        + lines(
            r"p_{{{k}}}^\mu &= \left({row}\right)\,\mathrm{{GeV}}, \nonumber \\",
            respelt(r, tex),
            r",\; ",
        )
        + "\\label{eq:point2}\\end{align}"
    ),
    "tabular": lambda r: (
        "\\begin{tabular}{c|rrrr} \\toprule\n"
        + lines(r"$p_{k}$ & ${row}$ \\ \hline", respelt(r, tex), "$ & $")
        + "\\end{tabular}\n\\caption{Point 1 of 3, for 2 $\\to$ 3.}"
    ),
    "indexed": lambda r: " ---------\n" + lines(" {k}   {row}", r, "   ") + " ---------\n",
    "fortran rows": lambda r: lines("p(0:3,{k}) = (/ {row} /)", respelt(r, double), ", &\n   "),
    "fortran complex": lambda r: lines("{row}", respelt(r, "({},0.0)".format), " "),
    "c calls": lambda r: lines("momenta.push_back(ATOOLS::Vec4D({row}));", r),
    "c objects": lambda r: lines("p[{k}] = MOM<double>({row});", r, start=0),
    "rules": lambda r: "{" + lines("p[{k}] -> {{{row}}},", respelt(r, marked))[:-2] + "}",
    "dictionary": lambda r: "{" + lines("'p{k}': [{row}],", r) + "}",
    "lips": lambda r: lines("[{row}]", respelt(r, "mpc(real='{}', imag='0.0')".format), "\n "),
    "markdown": lambda r: lines("| p{k} | {row} |", r, " | ").replace("-", "\u2212"),
}


def tex_name(name):
    return rf"\bar{{{name[0]}}}" if name.endswith("~") else name


# These name each particle. They take the names and the rows.
NAMED = {
    "names": lambda n, r: lines("{row}", [[a, *b] for a, b in zip(n, r, strict=True)], " "),
    "codes": lambda n, r: lines(
        "{row}", [[str(code(a)), *b] for a, b in zip(n, r, strict=True)], " "
    ),
    "index and codes": lambda n, r: lines(
        "{k} {row}", [[str(code(a)), *b] for a, b in zip(n, r, strict=True)], "\t"
    ),
    "comments": lambda n, r: "".join(
        f"{{{', '.join(b)}}}, // {a.replace('~', 'bar')}\n" for a, b in zip(n, r, strict=True)
    ),
    "subscripts": lambda n, r: "".join(
        rf"p_{{{tex_name(a)}}} &= ({', '.join(b)}) \\" for a, b in zip(n, r, strict=True)
    ),
    "columns": lambda n, r: lines("{row}", [n, *zip(*r, strict=True)], ","),
    "list of codes": lambda n, r: f"pdg = {list(map(code, n))}\np = {nested(r, '[', ']')}",
    "json process": lambda n, r: json.dumps(
        {"process": " ".join([*n[:2], ">", *n[2:]]), "momenta": r}
    ),
}
ENCODINGS = {
    "utf-8": lambda text: text.encode(),
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
}
