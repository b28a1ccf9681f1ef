"""Describes NumPy's arrays as the BLAS's matrices, and copies only those that are none."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._library import COL_MAJOR, ROW_MAJOR

Array = NDArray[Any]
DType = np.dtype[Any]

# In the order of `starata_type`.
TYPES: list[DType] = [np.dtype(code) for code in "fdFDbBhHiIqQ?"]
FLOATS = TYPES[:4]
# Of exact results.
INTEGERS: list[DType] = [np.dtype(np.int32), np.dtype(np.int64)]

_PLAIN = (Number, np.bool_, str)


class Matrix(NamedTuple):
    """An array that the library can use where it lies."""

    array: Array
    layout: int
    stride: int

    @property
    def arguments(self) -> tuple[int, int]:
        """The pointer and the leading dimension."""
        return self.array.ctypes.data, self.stride

    @property
    def type(self) -> int:
        """Its `starata_type`."""
        return TYPES.index(self.array.dtype)

    @property
    def letter(self) -> str:
        """The BLAS's letter for its type."""
        return "sdcz"[self.type]


def other_layout(layout: int) -> int:
    """Return the layout in which the same memory is the transpose."""
    return ROW_MAJOR if layout == COL_MAJOR else COL_MAJOR


def check_unmasked(name: str, a: Any) -> None:
    """Fail if it has masked entries, which NumPy's conversions would uncover."""
    if hasattr(a, "mask") and np.ma.is_masked(a):
        raise TypeError(f"{name} has masked entries; fill them, or drop their rows")


def checked(name: str, a: Any) -> Any:
    """Look into it before NumPy's conversion, which drops masks and makes numbers of times.

    An array-like is returned as an array, so that it need not be read again.
    """
    check_unmasked(name, a)
    parts = a if isinstance(a, list | tuple | deque) else ()
    if hasattr(a, "__array__"):
        a = np.asanyarray(a)
        check_unmasked(name, a)
        if a.dtype.kind in "mM":
            raise TypeError(f"{name} has entries of the type {a.dtype}; it must hold numbers")
        parts = list(a.flat) if a.dtype.kind == "O" else ()
    elif hasattr(a, "toarray"):
        raise TypeError(f"{name} is sparse; it must be dense, as toarray() makes it")
    # Plain entries need no loop in Python. A duration is an integer by its class.
    kinds = {k for k in set(map(type, parts)) if k is np.timedelta64 or not issubclass(k, _PLAIN)}
    for part in parts if kinds else ():
        if type(part) in kinds:
            checked(name, part)
    return a


def numbers(name: str, a: ArrayLike) -> Array:
    """Return an array of numbers, which shares the memory of `a` if that is one."""
    if type(a) is np.ndarray and a.dtype.kind in "biufc":
        return a
    array = np.asarray(checked(name, a))
    if array.dtype.kind == "O":
        kinds = set(map(type, array.flat))
        is_complex = any(issubclass(kind, complex | np.complexfloating) for kind in kinds)
        return array.astype(complex if is_complex else float)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} has the type {array.dtype}; it must hold numbers")
    return array


def two_dimensional(name: str, a: ArrayLike) -> Array:
    """Return `numbers`, or fail if they are no matrix."""
    array = numbers(name, a)
    if array.ndim != 2:
        raise ValueError(f"{name} has the shape {array.shape}; it must have two dimensions")
    return array


def weights(given: ArrayLike, rows: int) -> Array:
    """Return one real number for each row."""
    array = numbers("weights", given)
    if array.dtype.kind == "c":
        raise TypeError(f"weights has the type {array.dtype}; it must be real")
    if array.shape not in ((rows,), (rows, 1)):
        raise ValueError(f"weights has the shape {array.shape}; it must have {(rows,)}")
    return array.reshape(rows)


def supported_type(dtype: DTypeLike, allowed: list[DType] = FLOATS) -> DType:
    """Return it if it is one of those."""
    known = np.dtype(dtype).newbyteorder("=")
    if known not in allowed:
        *others, last = map(str, allowed)
        raise TypeError(f"{known} is not supported; use {', '.join(others)} or {last}")
    return known


def is_integer(dtype: DType) -> bool:
    """Booleans count too."""
    return dtype.kind in "biu"


def working_type(*dtypes: DType) -> DType:
    """Return NumPy's type for a product, but float64 for integers and float32 for float16."""
    common = np.result_type(*dtypes)
    return supported_type(np.result_type(common, "f" if common.kind in "fc" else "d"))


def product_type(out: Array | None, *operands: Array) -> DType:
    """A wider `out` widens the product, so that none of its digits are lost."""
    dtypes = [array.dtype for array in operands]
    if isinstance(out, np.ndarray) and out.dtype.kind in "fc":
        dtypes.append(out.dtype)
    return working_type(*dtypes)


def in_place(array: Array, dtype: DType) -> Matrix | None:
    """Describe an array of that type whose rows or columns are contiguous, and do not overlap."""
    if array.dtype != dtype or not array.flags.aligned:
        return None
    for layout, view in (ROW_MAJOR, array), (COL_MAJOR, array.T):
        (lines, length), (line_step, step) = view.shape, view.strides
        stride, rest = divmod(line_step, view.itemsize)
        if view.size == 0 or lines == 1:
            stride, rest = max(length, 1), 0
        if (
            (view.size == 0 or length == 1 or step == view.itemsize)
            and rest == 0
            and stride >= length
        ):
            return Matrix(array, layout, stride)
    return None


def copied(array: Array, dtype: DType) -> Matrix:
    """Describe a copy of that type."""
    matrix = in_place(array.astype(dtype, order="F" if array.flags.fnc else "C"), dtype)
    assert matrix is not None
    return matrix


def as_matrix(array: Array, dtype: DType) -> Matrix:
    """Describe the array, or else a copy."""
    return in_place(array, dtype) or copied(array, dtype)


def _check_out(out: Array, shape: tuple[int, int], dtype: DType) -> None:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out is a {type(out).__name__}; it must be a NumPy array")
    if out.shape != shape:
        raise ValueError(f"out has the shape {out.shape}; it must have {shape}")
    if not np.can_cast(dtype, out.dtype, "same_kind"):
        raise TypeError(f"out has the type {out.dtype}, which cannot hold a result of {dtype}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")


def result_array(out: Array | None, shape: tuple[int, int], dtype: DType) -> Array:
    """Return `out` if it can take such a result, or an empty array if it is None."""
    if out is None:
        return np.empty(shape, dtype)
    _check_out(out, shape, dtype)
    return out


@contextmanager
def writing(out: Array, dtype: DType, *inputs: Matrix) -> Iterator[Matrix]:
    """Yield `out`, or a copy that is written back if it does not suit or may overlap an input."""
    plain = np.asarray(out)
    overlaps = any(np.may_share_memory(plain, matrix.array) for matrix in inputs)
    c = (None if overlaps else in_place(plain, dtype)) or copied(plain, dtype)
    yield c
    if c.array is not plain:
        plain[...] = c.array


def conjugate(array: Array) -> None:
    """Conjugate it in place."""
    if array.dtype.kind == "c":
        np.subtract(0, array.imag, out=array.imag)  # which never gives -0
