"""Events of a process, for the tests and the benchmarks."""

from fractions import Fraction

import numpy as np

MASSES = {"t": 173.0, "b": 4.7}
CODES = {"g": 21, "d": 1, "u": 2, "s": 3, "c": 4, "b": 5, "t": 6}


def particles(process):
    return process.replace(">", " ").split()


def masses_of(process):
    return np.array([MASSES.get(x[0], 0.0) for x in particles(process)])


def flat_events(process, count, seed=1, energy=1000.0):
    """Physical momenta in the order of the process, with massless beams along z: RAMBO (Kleiss,
    Stirling and Ellis, 1986), with no cuts."""
    generator, masses = np.random.default_rng(seed), masses_of(process)[2:]
    shape = count, len(masses)
    q = generator.normal(size=(*shape, 3))
    q *= (generator.gamma(2, size=shape) / np.linalg.norm(q, axis=2))[..., None]
    return closed(q, masses, energy)


def closed(q, masses, energy=1000.0):
    """Any spatial momenta, boosted to their rest frame and scaled to the energy."""
    lengths = np.linalg.norm(q, axis=2, keepdims=True)
    total, total_energy = q.sum(axis=1, keepdims=True), lengths.sum(axis=1, keepdims=True)
    mass = np.sqrt(total_energy**2 - (total**2).sum(axis=2, keepdims=True))
    along = (q * total).sum(axis=2, keepdims=True)
    p = q + total * (along / (total_energy + mass) - lengths) / mass
    p -= p.sum(axis=1, keepdims=True) * lengths / total_energy
    squares, scale = (p**2).sum(axis=2), np.full((len(p), 1), energy) / mass[:, 0]
    for _ in range(30):
        energies = np.sqrt(masses**2 + scale**2 * squares)
        slope = (scale * squares / energies).sum(axis=1, keepdims=True)
        scale -= (energies.sum(axis=1, keepdims=True) - energy) / slope
    final = np.concatenate([energies[..., None], p * scale[..., None]], axis=2)
    beams = np.array([[1, 0, 0, 1], [1, 0, 0, -1]]) * energy / 2
    return np.concatenate([np.broadcast_to(beams, (len(p), 2, 4)), final], axis=1)


def near_limit(process, limit, size, count, seed=1):
    """The last particle is "soft", "collinear" with the one before it, or along the "beam"."""
    events = flat_events(process, count, seed)
    q = events[:, 2:, 1:].copy()
    if limit == "soft":
        q[:, -1] *= size
    elif limit == "collinear":
        q[:, -1] = 0.6 * q[:, -2] + size * q[:, -1]
    else:
        q[:, -1, :2] *= size
        q[:, 0] -= q.sum(axis=1)
    return closed(q, masses_of(process)[2:])


def boosted(events, rapidity):
    result, c, s = events.copy(), np.cosh(rapidity), np.sinh(rapidity)
    result[..., 0] = c * events[..., 0] + s * events[..., 3]
    result[..., 3] = s * events[..., 0] + c * events[..., 3]
    return result


def rational_event(points, seed=1):
    """Massless physical momenta that are exactly on shell, as fractions."""
    generator, final = np.random.default_rng(seed), []
    for _ in range(points - 3):
        x, y, plus = (Fraction(int(k)) for k in generator.integers([-9, 1, 1], 10))
        final.append((plus, x, y))
    final.append((Fraction(7), -sum(p[1] for p in final), -sum(p[2] for p in final)))
    cones = [(plus, x, y, (x * x + y * y) / plus) for plus, x, y in final]
    final = [((plus + minus) / 2, x, y, (plus - minus) / 2) for plus, x, y, minus in cones]
    energy, z = (sum(p[k] for p in final) for k in (0, 3))
    a, b = (energy + z) / 2, (energy - z) / 2
    return [(a, 0, 0, a), (b, 0, 0, -b), *final]


def event_text(process, momenta, spelling="%+.10e"):
    """By default with eleven digits, as MadGraph writes it."""
    lines = [f"<event>\n {len(momenta)} 1 1.0 91.2 0.0075 0.118"]
    for k, (name, p) in enumerate(zip(particles(process), momenta, strict=True)):
        code = CODES[name[0]] * (-1 if "~" in name else 1)
        numbers = " ".join(spelling % x for x in (*p[1:], p[0], MASSES.get(name[0], 0)))
        lines.append(f" {code} {-1 if k < 2 else 1} 0 0 0 0 {numbers} 0. 9.")
    return "\n".join([*lines, "</event>\n"])


def event_file(texts):
    return '<LesHouchesEvents version="3.0">\n' + "".join(texts) + "</LesHouchesEvents>\n"
