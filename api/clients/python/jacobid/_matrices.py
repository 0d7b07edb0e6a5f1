"""From whatever holds a matrix to an array. Neither SciPy nor pandas is imported."""
from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error

MOST_ENTRIES = 2**30


def as_array(matrix: Any, name: str) -> NDArray[Any]:
    """A matrix or a stack. It keeps its type, which tells the solver how precise the data are."""
    array = matrix if type(matrix) is np.ndarray else _convert(matrix, name)
    if array.dtype.kind not in "biufc":
        array = _from_objects(array, name)
    if array.ndim < 2:
        raise Error(f"{name} must have at least two axes, not {array.ndim}.", "invalid_matrix")
    return array


def _convert(matrix: Any, name: str) -> NDArray[Any]:
    if hasattr(matrix, "toarray"):
        if math.prod(matrix.shape) > MOST_ENTRIES:
            raise Error(f"{name} is too large to be made dense: {matrix.shape}.", "too_large")
        return np.asarray(matrix.toarray())
    if isinstance(matrix, np.ma.MaskedArray) and np.any(matrix.mask):
        raise Error(f"{name} has masked entries. Fill them in.", "not_a_number")
    return np.asarray(matrix)


def _from_objects(array: NDArray[Any], name: str) -> NDArray[Any]:
    """A DataFrame whose columns differ in type gives an array of objects."""
    if array.dtype.kind == "O" and not any(isinstance(x, (str, bytes)) for x in array.flat):
        is_complex = any(isinstance(x, (complex, np.complexfloating)) for x in array.flat)
        try:
            return array.astype(complex if is_complex else float)
        except (TypeError, ValueError, OverflowError):
            pass
    raise Error(f"{name} has entries that are not numbers.", "not_a_number")


def labels_of(matrix: Any) -> dict[str, list[Any]]:
    """A DataFrame's, under the names of the result's fields."""
    if not (hasattr(matrix, "columns") and hasattr(matrix, "index")):
        return {}
    return {"labels": list(matrix.index), "column_labels": list(matrix.columns)}


def check_alignment(a: Any, b: Any) -> None:
    """Entries are matched by position, which pandas' users may not expect."""
    axes = [*labels_of(a).values(), *labels_of(b).values()]
    for k, axis in enumerate(axes):
        if any(axis != other and set(axis) == set(other) for other in axes[:k]):
            raise Error(
                "The rows and columns have the same labels in different orders. Align them, as "
                "with frame.loc[names, names].",
                "invalid_matrix",
            )


def check_entries(array: NDArray[Any] | None, name: str) -> None:
    if array is not None and not np.isfinite(array).all():
        place = tuple(np.argwhere(~np.isfinite(array))[0].tolist())
        raise Error(f"{name} must be finite, but has {array[place]} at {place}.", "not_finite")


def as_one_stack(
    a: NDArray[Any], b: NDArray[Any] | None
) -> tuple[NDArray[Any], NDArray[Any] | None, tuple[int, ...]]:
    """Broadcasts the leading axes and folds them into one. Returns their shape too."""
    if b is None or b.ndim == 2:
        return (a if a.ndim <= 3 else _fold(a, a.shape[:-2])), b, a.shape[:-2]
    try:
        leading = np.broadcast_shapes(a.shape[:-2], b.shape[:-2])
    except ValueError:
        raise Error(f"The stacks {a.shape} and {b.shape} do not fit.", "invalid_matrix") from None
    return _fold(a, leading), _fold(b, leading), leading


def _fold(array: NDArray[Any], leading: tuple[int, ...]) -> NDArray[Any]:
    member = array.shape[-2:]
    return np.broadcast_to(array, leading + member).reshape(math.prod(leading), *member)
