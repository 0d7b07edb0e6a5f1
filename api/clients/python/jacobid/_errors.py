from __future__ import annotations

from typing import Any, Mapping

import numpy as np


class Error(np.linalg.LinAlgError, ValueError):
    """A refusal or a failure. `code` is stable, and the message is for people.

    `status` is that of HTTP, or 0 if nothing answered. It is a ValueError too, since that is what
    SciPy raises for bad input.
    """

    def __init__(self, detail: str, code: str = "invalid_argument", status: int = 422) -> None:
        super().__init__(detail)
        self.code = code
        self.status = status
        self.retry_after = 0.0

    @classmethod
    def from_problem(cls, problem: Mapping[str, Any]) -> Error:
        return cls(problem["detail"], problem["code"], problem["status"])


class SolverWarning(RuntimeWarning):
    """One of a result's `warnings`, or news of a stack's failed members."""
