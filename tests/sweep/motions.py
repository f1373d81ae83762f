"""The oracle's paths through massless spinors, in components, as docs/brackets.md defines them."""

from itertools import combinations

from .kinematics import independent
from .plain import inverse

KINDS = {"angle": "a", "square": "b"}
OTHER = {"a": "b", "b": "a"}


def _det(x, y):
    return x[0] * y[1] - x[1] * y[0]


def _sum(*parts):
    return [sum(weight * x[k] for weight, x in parts) for k in (0, 1)]


class Spinors:
    """Components that give a point's brackets, which can be moved and read as a point again."""

    def __init__(self, point):
        self.point, self.legs = point, range(1, point.process.points + 1)
        self.of = {kind: self._components(kind) for kind in "ab"}

    def _components(self, kind):
        def det(i, j):
            if i == j:
                return 0
            value = self.point[f"{kind}_{min(i, j)}_{max(i, j)}"]
            return value if (i < j) == (kind == "a") else -value

        return {k: [det(k, 2), det(1, k) * inverse(det(1, 2))] for k in self.legs}

    def move(self, kind, leg, *parts):
        """Put a sum of (weight, leg) in place of a spinor."""
        self.of[kind][leg] = _sum(*((weight, self.of[kind][k]) for weight, k in parts))

    def conserve(self, kind, a, b):
        """Solve momentum conservation for the spinors of that kind of two legs."""
        moved, fixed = self.of[kind], self.of[OTHER[kind]]
        others = [k for k in self.legs if k not in (a, b)]
        for leg, partner in ((a, b), (b, a)):
            scale = -inverse(_det(fixed[partner], fixed[leg]))
            moved[leg] = _sum(*((scale * _det(fixed[partner], fixed[k]), moved[k]) for k in others))

    def as_point(self):
        angle, square, given = self.of["a"], self.of["b"], {}
        for i, j in combinations(self.legs, 2):
            given[f"a_{i}_{j}"] = _det(angle[i], angle[j])
            given[f"b_{i}_{j}"] = -_det(square[i], square[j])
        for name in independent(len(self.legs)):
            given[name] = -given[f"a{name[1:]}"] * given[f"b{name[1:]}"]
        return self.point | given


def soft(point, leg, kind, recoiling, size):
    """Scale one spinor of the leg. The other kind, which is given, takes the recoil."""
    spinors = Spinors(point)
    spinors.move(OTHER[kind], leg, (size, leg))
    spinors.conserve(kind, *recoiling)
    return spinors.as_point()


def collinear(point, i, j, kind, recoiling, x, size):
    spinors, scale = Spinors(point), x + size * (1 - x)
    spinors.move(OTHER[kind], j, ((1 - size) * (1 - x), i), (size * inverse(scale), j))
    spinors.move(OTHER[kind], i, (scale, i))
    spinors.move(kind, j, (1 - size, i), (size, j))
    spinors.conserve(kind, *recoiling)
    return spinors.as_point()


def shifted(point, i, j, pole, value):
    """Shift |i] along |j], and |j> along |i>, until the pole has that value."""

    def after(amount):
        spinors = Spinors(point)
        spinors.move("b", i, (1, i), (amount, j))
        spinors.move("a", j, (1, j), (-amount, i))
        return spinors.as_point()

    return after((value - point[pole]) * inverse(after(1)[pole] - point[pole]))
