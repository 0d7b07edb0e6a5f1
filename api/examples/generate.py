#!/usr/bin/python3
"""Writes the example jobs into the folder given, or beside this script."""
import json
import math
import sys
from collections.abc import Callable
from pathlib import Path

Matrix = list[list[float]]

ELEMENTS = 12
LENGTH = 0.25  # Of one element, in m.
RIGIDITY = 1.75e6  # EI, in N m^2.
DENSITY = 26.25  # In kg/m.


def cantilever(factor: Callable[[int], float], element: list[list[int]]) -> Matrix:
    """Assembles an Euler-Bernoulli beam: a deflection and a slope at each node but the clamped."""
    size = 2 * ELEMENTS + 2
    whole = [[0.0] * size for _ in range(size)]
    for start in range(0, 2 * ELEMENTS, 2):
        for i in range(4):
            for j in range(4):
                whole[start + i][start + j] += (
                    factor(start // 2) * element[i][j] * LENGTH ** (i % 2 + j % 2)
                )
    return [row[2:] for row in whole[2:]]


def stiffness() -> Matrix:
    element = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    return cantilever(lambda _: RIGIDITY / LENGTH**3, element)


def mass() -> Matrix:
    element = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
    return cantilever(lambda _: DENSITY * LENGTH / 420, element)


def lumped_mass() -> Matrix:
    """Half of each element's mass sits on each of its nodes, and the slopes have none."""
    element = [[1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 0]]
    return cantilever(lambda _: DENSITY * LENGTH / 2, element)


def geometric_stiffness() -> Matrix:
    """Under 1 kN of tension in the third by the wall, and as much compression in the rest."""
    element = [[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]
    return cantilever(lambda k: (-1000 if k < ELEMENTS / 3 else 1000) / (30 * LENGTH), element)


def hydrogen(count: int, ratio: float) -> tuple[Matrix, Matrix]:
    """The Hamiltonian and the overlap of normalized Gaussians with exponents 0.05 ratio^k."""
    exponents = [0.05 * ratio**k for k in range(count)]

    def overlap(a: float, b: float) -> float:
        return math.pow(2 * math.sqrt(a * b) / (a + b), 1.5)

    def energy(a: float, b: float) -> float:
        return overlap(a, b) * (3 * (a * b) / (a + b) - 2 * math.sqrt((a + b) / math.pi))

    return (
        [[energy(a, b) for b in exponents] for a in exponents],
        [[overlap(a, b) for b in exponents] for a in exponents],
    )


def hilbert(n: int) -> Matrix:
    return [[1 / (i + j + 1) for j in range(n)] for i in range(n)]


def graded(n: int) -> Matrix:
    """D K D with K_ij = 2^-|i-j|. Each diagonal entry is 1e-8 of the one before."""
    return [[0.5 ** abs(i - j) / 10 ** (4 * (i + j)) for j in range(n)] for i in range(n)]


def second_difference(n: int) -> Matrix:
    return [[{0: 2, 1: -1}.get(abs(i - j), 0) for j in range(n)] for i in range(n)]


def job(**fields: object) -> str:
    """JSON with one row of a matrix on each line."""

    def spell(name: str, value: object) -> str:
        if name in ("matrix", "b") and isinstance(value, list):
            return "[\n" + ",\n".join(f"    {json.dumps(row)}" for row in value) + "\n  ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f'  "{k}": {spell(k, v)}' for k, v in fields.items()) + "\n}\n"


def matrix_market(a: Matrix, comment: str) -> str:
    n = len(a)
    entries = [f"{i + 1} {j + 1} {a[i][j]!r}" for j in range(n) for i in range(j, n) if a[i][j]]
    banner = "%%MatrixMarket matrix coordinate real symmetric"
    return "\n".join([banner, f"% {comment}", f"{n} {n} {len(entries)}", *entries, ""])


def covariance() -> str:
    """Made-up measurements whose units differ widely, as pandas would save them."""
    deviations = {"pressure": 12000.0, "temperature": 8.0, "flow": 0.25, "strain": 2.0**-20}
    lines = [",".join(["", *deviations])]
    for i, (name, own) in enumerate(deviations.items()):
        row = [own * other * 0.5 ** abs(i - j) for j, other in enumerate(deviations.values())]
        lines.append(",".join([name, *map(repr, row)]))
    return "\n".join([*lines, ""])


def parcels() -> str:
    """Made-up sizes of 200 parcels in cm. They vary most in size, and a little in shape."""
    lines = ["length,width,height"]
    for k in range(200):
        size, shape, noise = (math.sin(step * k) for step in (1.0, 2.3, 5.1))
        row = (40 + 12 * size + 3 * shape, 30 + 9 * size - 4 * shape, 20 + 6 * size + noise)
        lines.append(",".join(f"{side:.1f}" for side in row))
    return "\n".join([*lines, ""])


def examples() -> dict[str, str]:
    beam = f"a cantilever beam of {ELEMENTS} elements, in SI units"
    hamiltonian, overlap = hydrogen(24, 1.24)
    return {
        "beam.json": job(matrix=stiffness(), block_size=4),
        "beam.mtx": matrix_market(stiffness(), f"Stiffness of {beam}"),
        "beam-mass.mtx": matrix_market(mass(), f"Mass of {beam}"),
        "beam-lumped.mtx": matrix_market(lumped_mass(), f"Lumped masses of {beam}"),
        "beam-geometric.mtx": matrix_market(
            geometric_stiffness(), f"Geometric stiffness of {beam}"
        ),
        "hydrogen.json": job(matrix=hamiltonian, b=overlap),
        "parcels.csv": parcels(),
        "pair.json": job(matrix=stiffness(), b=mass(), select=[1, 4]),
        "hilbert.json": job(matrix=hilbert(12)),
        "graded.json": job(matrix=graded(8)),
        "signature.json": job(matrix=second_difference(6), signature=4),
        "strategy.json": job(
            matrix=second_difference(9), partition=[2, 3, 2, 2], strategy="modulus"
        ),
        "covariance.csv": covariance(),
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    for file, text in examples().items():
        (folder / file).write_text(text)
