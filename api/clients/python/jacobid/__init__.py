"""SciPy's eigh, eigvalsh and svd, with every digit right and proven error bounds.

    w, v = jacobid.eigh(a)
    jacobid.eigh(a).error_bounds
    jacobid.Client("http://localhost:8080").eigh(a)

The module's own functions need no daemon. They use the program `jacobid` on the PATH.
"""
from ._client import Client
from ._errors import Error, SolverWarning
from ._local import here as _here
from ._results import EighResult, Result, SVDResult

__version__ = "1.2.0"
__all__ = [
    "Client",
    "EighResult",
    "Error",
    "Result",
    "SVDResult",
    "SolverWarning",
    "eigh",
    "eigvalsh",
    "solve",
    "svd",
]

eigh = _here.eigh
eigvalsh = _here.eigvalsh
svd = _here.svd
solve = _here.solve
