"""SciPy's functions in terms of a job, wherever that runs."""
from __future__ import annotations

import math
import operator
import os
import warnings
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, Callable, Dict, Literal, Sequence, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, SolverWarning
from ._matrices import as_array, as_one_stack, check_alignment, check_entries, labels_of
from ._results import EighResult, Result, SVDResult, Values, Vectors
from ._wire import Form, decode_result, encode_job

Fields = Dict[str, Any]
Listeners = Dict[str, Callable[[Fields], object]]
AnyResult = TypeVar("AnyResult", bound=Result)

EVENTS = "sweep", "stage", "progress"
# SciPy's arguments that ask for something of LAPACK, each with the value that asks for nothing.
LAPACK_CHOICES = {"type": 1, "driver": None, "turbo": False, "lapack_driver": None}


class Solver(ABC):
    @abstractmethod
    def _run(self, job: Form, listeners: Listeners) -> bytes:
        """Returns the result as .npz. Any exception on the way ends the job."""

    @overload
    def eigh(
        self,
        a: Any,
        b: Any = ...,
        lower: bool | None = ...,
        eigvals_only: Literal[False] = ...,
        overwrite_a: bool = ...,
        overwrite_b: bool = ...,
        **options: Any,
    ) -> EighResult:
        ...

    @overload
    def eigh(
        self,
        a: Any,
        b: Any = ...,
        lower: bool | None = ...,
        *,
        eigvals_only: Literal[True],
        **options: Any,
    ) -> Values:
        ...

    @overload
    def eigh(self, a: Any, b: Any = ..., *more: bool | None, **options: Any) -> EighResult | Values:
        ...

    def eigh(  # type: ignore[misc]
        self,
        a: Any,
        b: Any = None,
        lower: bool | None = None,
        eigvals_only: bool = False,
        overwrite_a: bool = False,
        overwrite_b: bool = False,
        **options: Any,
    ) -> EighResult | Values:
        """Solves A x = lambda x or A x = lambda B x, as scipy.linalg.eigh does.

        Returns `w, v`, which also has each field of the result, such as `error_bounds`. Without
        `lower`, both triangles are read and must agree. The input is never overwritten.

        The options are SciPy's `subset_by_index`, `subset_by_value` and `check_finite`; any field
        of a job, such as `refine`; and the callbacks `on_sweep`, `on_stage` and `on_progress`.
        """
        found = self._solve_like_scipy(a, b, _eigh_fields(lower, not eigvals_only, options))
        values: Values = found["eigenvalues"]
        return values if eigvals_only else _with(EighResult((values, found["eigenvectors"])), found)

    def eigvalsh(
        self,
        a: Any,
        b: Any = None,
        lower: bool | None = None,
        overwrite_a: bool = False,
        overwrite_b: bool = False,
        **options: Any,
    ) -> Values:
        """The eigenvalues alone, as scipy.linalg.eigvalsh gives them. See `eigh`."""
        found = self._solve_like_scipy(a, b, _eigh_fields(lower, False, options))
        values: Values = found["eigenvalues"]
        return values

    @overload
    def svd(
        self,
        a: Any,
        full_matrices: bool = ...,
        compute_uv: Literal[True] = ...,
        overwrite_a: bool = ...,
        check_finite: bool = ...,
        **options: Any,
    ) -> SVDResult:
        ...

    @overload
    def svd(
        self, a: Any, full_matrices: bool = ..., *, compute_uv: Literal[False], **options: Any
    ) -> Values:
        ...

    @overload
    def svd(self, a: Any, *more: bool, **options: Any) -> SVDResult | Values:
        ...

    def svd(  # type: ignore[misc]
        self,
        a: Any,
        full_matrices: bool = False,
        compute_uv: bool = True,
        overwrite_a: bool = False,
        check_finite: bool = True,
        **options: Any,
    ) -> SVDResult | Values:
        """Returns `u, s, vh` as scipy.linalg.svd does, but by default the reduced form.

        The triple also has each field of the result, such as `error_bounds`. The options are any
        field of a job, such as `center`, and the callbacks of `eigh`.
        """
        is_partial = options.get("select") is not None or options.get("interval") is not None
        if full_matrices and compute_uv and is_partial:
            raise Error("full_matrices needs all vectors, so it goes with no select or interval.")
        _set(options, "svd", problem="svd", vectors=bool(compute_uv), check_finite=check_finite)
        found = self._solve_like_scipy(a, None, options)
        values: Values = found["singular_values"]
        if not compute_uv:
            return values
        u, v = found["left_vectors"], found["right_vectors"]
        if full_matrices:
            u, v = _completed(u), _completed(v)
        return _with(SVDResult((u, values, v.conj().swapaxes(-1, -2))), found)

    def solve(self, matrix: Any, b: Any = None, **fields: Any) -> Result:
        """Runs any job, such as one with `problem="skew"`, and takes the callbacks of `eigh`.

        A matrix may also be a file: its path, or its bytes. Nothing is warned of, and a job that
        ran out of sweeps is no error: see the result's `warnings` and `converged`.
        """
        if _is_file(matrix) or _is_file(b):
            found = self._submit(_source(matrix, "matrix"), _source(b, "b"), fields)
        else:
            found = self._solve_arrays(matrix, b, fields, check_finite=False)
        return _with(Result(), found)

    def _solve_like_scipy(self, a: Any, b: Any, fields: Fields) -> Fields:
        for name, nothing in LAPACK_CHOICES.items():
            if (value := fields.pop(name, nothing)) != nothing:
                raise Error(f"{name}={value!r} is LAPACK's, and jacobid cannot honour it.")
        found = self._solve_arrays(a, b, fields, fields.pop("check_finite", True))
        if not found["converged"] and fields.get("max_sweeps") is None:
            raise Error("It did not converge. Give max_sweeps to get what there is.", "unconverged")
        for sentence in found["warnings"] + _failures(found):
            warnings.warn(sentence, SolverWarning, stacklevel=3)
        return found

    def _solve_arrays(self, a: Any, b: Any, fields: Fields, check_finite: bool) -> Fields:
        labels, is_svd = labels_of(a), fields.get("problem") == "svd"
        if not is_svd:
            check_alignment(a, b)
            labels.pop("column_labels", None)
        a, b = as_array(a, "a"), None if b is None else as_array(b, "b")
        # The solver itself refuses a single matrix, unless the entry is in a half that it skips.
        if check_finite and (a.ndim > 2 or (b is not None and b.ndim > 2) or "triangle" in fields):
            check_entries(a, "a")
            check_entries(b, "b")
        a, b, leading = as_one_stack(a, b)
        found = self._submit(a, b, fields)
        if len(leading) > 1:
            for name, value in found.items():
                if isinstance(value, np.ndarray):
                    found[name] = value.reshape(leading + value.shape[1:])
        return {**labels, **found} if labels else found

    def _submit(
        self, a: NDArray[Any] | bytes | None, b: NDArray[Any] | bytes | None, fields: Fields
    ) -> Fields:
        listeners = {name: call for name in EVENTS if (call := fields.pop("on_" + name, None))}
        if fields.get("interval") is not None:
            low, high = fields["interval"]
            fields["interval"] = (
                None if low == -math.inf else low,
                None if high == math.inf else high,
            )
        return decode_result(self._run(encode_job({"matrix": a, "b": b}, fields), listeners))


def _with(result: AnyResult, fields: Fields) -> AnyResult:
    vars(result).update(fields)
    return result


def _set(fields: Fields, cause: str, **values: Any) -> None:
    for name, value in values.items():
        if name in fields and (
            fields[name] is not None and not np.array_equal(fields[name], value)
        ):
            raise Error(f"{name}={fields[name]!r} does not go with {cause}.")
        fields[name] = value


def _eigh_fields(lower: bool | None, vectors: bool, fields: Fields) -> Fields:
    _set(fields, "eigh or eigvalsh; use solve", problem="symmetric", vectors=vectors)
    if lower is not None:
        _set(fields, "lower", triangle="lower" if lower else "upper")
    for name in "subset_by_index", "eigvals":  # The second is its older name.
        if (ends := fields.pop(name, None)) is not None:
            _set(fields, name, select=_select(ends))
    if (ends := fields.pop("subset_by_value", None)) is not None:
        _set(fields, "subset_by_value", interval=_interval(ends))
    return fields


def _select(ends: Sequence[int]) -> list[int]:
    first, last = map(operator.index, ends)
    if not 0 <= first <= last:
        raise Error(f"subset_by_index must have 0 <= first <= last, not {[first, last]}.")
    return [first + 1, last + 1]


def _interval(ends: Sequence[float]) -> list[float]:
    """SciPy's is open at its low end."""
    low, high = map(float, ends)
    if not low < high:
        raise Error(f"subset_by_value must have low < high, not {[low, high]}.")
    return [low if low == -math.inf else math.nextafter(low, math.inf), high]


def _failures(found: Fields) -> list[str]:
    if not found.get("errors"):
        return []
    first = found["errors"][0]
    return [
        f"Members of the stack failed and are NaN: {found.get('failed', len(found['errors']))}. "
        f"The first is at index {first['index'] - 1}: {first['detail']}"
    ]


def _completed(vectors: Vectors) -> Vectors:
    """Adds an orthonormal basis of what the vectors do not span. Any one will do."""
    rows, columns = vectors.shape[-2:]
    if rows == columns:
        return vectors
    square = np.full(vectors.shape[:-1] + (rows,), np.nan, vectors.dtype)
    for member in np.ndindex(vectors.shape[:-2]):
        if np.isfinite(vectors[member]).all():
            square[member] = np.linalg.qr(vectors[member], mode="complete")[0]
    square[..., :columns] = vectors
    return square


def _is_file(matrix: Any) -> bool:
    return isinstance(matrix, (str, bytes, os.PathLike))


def _source(matrix: Any, name: str) -> NDArray[Any] | bytes | None:
    if not _is_file(matrix):
        return None if matrix is None else as_array(matrix, name)
    content = matrix if isinstance(matrix, bytes) else Path(matrix).read_bytes()
    if not content:  # The solver would take it for an input that was left blank.
        raise Error(f"{name} is empty.", "empty_body", 400)
    return content
