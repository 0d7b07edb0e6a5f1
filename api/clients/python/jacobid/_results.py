from __future__ import annotations

from typing import Any, Tuple

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Vectors = NDArray[Any]  # Of float64 or complex128.


class Result:
    """Each field of a job's result is an attribute. Vectors are columns."""

    error_bounds: Values
    converged: bool
    warnings: list[str]

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"This result has no {name}. It has {', '.join(vars(self))}.")

    def __repr__(self) -> str:
        return f"<jacobid.Result with {', '.join(vars(self))}>"


class EighResult(Tuple[Values, Vectors], Result):
    """Unpacks as `w, v`."""

    eigenvalues: Values
    eigenvectors: Vectors


class SVDResult(Tuple[Vectors, Values, Vectors], Result):
    """Unpacks as `u, s, vh`."""

    singular_values: Values
    left_vectors: Vectors
    right_vectors: Vectors
