"""What is timed beside what. Ours and the peer's are cases of bench_core: see cases.h."""
from typing import NamedTuple


class Row(NamedTuple):
    name: str
    ours: str
    peer: str
    limit: float | None = None  # The target for the ratio of their times.
    order: int | None = None  # If the row has one of its own.


JACOBI = "cholesky-dgesvj,dense"
GRADED = "cholesky-dgesvj,graded"
DSYEVD = "dsyevd,dense"
NAMED = "default,dense,unproven,row-cyclic"


def four_sweeps(strategy):
    """The first four skip no step."""
    return f"default,dense,unproven,sweeps=4,{strategy}"


GROUPS = {
    "sweeps": [
        Row("named", NAMED, JACOBI, 0.75),
        Row("blocks-of-32", "default,dense,unproven,block=32", JACOBI, 0.8),
        Row("named-sorted", f"{NAMED},sorted-ubc", JACOBI),
        Row("jacobi", "jacobi,dense,unproven", JACOBI, 0.45),
        Row("j-jacobi", "j-jacobi,dense,unproven", JACOBI, 0.3),
        Row("j-jacobi-full", "j-jacobi,dense,unproven,full", JACOBI),
    ],
    "strategies": [
        Row(strategy, four_sweeps(strategy), four_sweeps("row-cyclic"), 1.25)
        for strategy in ("column-permuted", "generalized-serial")
    ],
    "grading": [
        Row("graded", "auto,graded,unproven", GRADED, 0.35),
        Row("graded-indefinite", "auto,graded-indefinite,unproven", GRADED, 0.55),
    ],
    "auto": [
        Row("unproven", "auto,dense,unproven", DSYEVD, 1.5),
        Row("proven", "auto,dense", DSYEVD, 2.25),
        Row("mkl", "auto,dense", "mkl,dense"),
        Row("lowest-ten", "auto,dense,first=10", "dsyevr,dense", 2.5),
        Row("values", "auto,dense,values", "dsyevd-values,dense"),
        Row("values-unproven", "auto,dense,values,unproven", "dsyevd-values,dense"),
    ],
    "kinds": [
        Row("pair", "auto,pair", "dsygvd,pair", 3),
        Row("lumped", "auto,lumped", "dsygvd,pair", 6),
        Row("hermitian", "auto,hermitian", "zheevd,hermitian", 2.75),
        Row("svd", "auto,square", "dgesdd,square", 2.5),
        Row("tall-svd", "auto,tall", "dgesdd,tall", 2.5),
        Row("complex-svd", "auto,complex-square", "zgesdd,complex-square"),
    ],
    "windows": [
        Row("middle-ten", "auto,dense,middle=10", "dsyevr,dense"),
        Row("pair-lowest-ten", "auto,pair,first=10", "dsygvd,pair"),
        Row("lumped-lowest-ten", "auto,lumped,first=10", "dsygvd,pair"),
        Row("svd-largest-ten", "auto,square,first=10", "dgesdd,square"),
    ],
    "jacobi-svd": [
        Row("dgejsv", "auto,square", "dgejsv,square"),
        Row("zgesvj", "auto,complex-square", "zgesvj,complex-square"),
    ],
    "sensitivities": [
        Row("sensitivity", "auto,dense", "auto,dense,exact", 1.1),
        Row("pair-sensitivity", "auto,pair", "auto,pair,exact", 1.1),
    ],
    "hard": [
        Row("1e14", "auto,1e14", "dsyevd,1e14", 10),
        Row("1e40", "auto,1e40", "dsyevd,1e40", 10),
        Row("laplacian", "auto,laplacian", "dsyevd,laplacian", 10),
        Row("refine", "auto,dense,refine", DSYEVD, 10),
    ],
    "arb": [
        Row("arb-1e14", "auto,1e14", "arb,1e14,bits=128", order=100),
        Row("arb-1e40", "auto,1e40", "arb,1e40,bits=256", order=100),
        Row("arb-laplacian", "auto,laplacian", "arb,laplacian,bits=128", order=100),
        Row("arb-refine", "auto,dense,refine", "arb,dense,bits=128", order=100),
    ],
}

ROWS = {row.name: row for rows in GROUPS.values() for row in rows}

# The rows whose stages are timed on one thread and on two.
STAGED = ["proven", "lowest-ten", "pair", "svd", "named", "j-jacobi"]

# In the order in which the service's benchmark prints them.
SERVICE_LIMITS = {"round-trip": 0.4, "small-jobs": 0.5}
