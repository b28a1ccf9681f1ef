"""The full Gram matrix, of floats or of whole numbers."""

import operator
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arrays, _library
from ._accumulator import Sums
from ._arrays import Array, DType, Matrix
from ._settings import Context, Settings

_BLOCK_ENTRIES = 1 << 22


def _converted(array: Array, dtype: DType) -> Matrix:
    try:
        with np.errstate(over="raise"):
            return _arrays.copied(array, dtype)
    except FloatingPointError:
        raise ValueError(f"a has a value that is beyond the range of {dtype}") from None


def _write_gram(matrix: Matrix, weights: Array | None, out: Array, context: Context) -> None:
    dtype, (k, n) = matrix.array.dtype, matrix.array.shape
    with _arrays.writing(out, dtype, matrix) as c:
        first = context, c.type, matrix.layout, n, k, *matrix.arguments
        if weights is None:
            _library.gram(*first, *c.arguments)
        else:
            d = np.array(weights, np.finfo(dtype).dtype)  # a copy, since it may lie in `out`
            _library.gram_weighted(*first, d.ctypes.data, *c.arguments)
        if c.layout != matrix.layout:
            _arrays.conjugate(c.array)


def _gram_by_blocks(array: Array, weights: Array, dtype: DType, context: Context) -> Array:
    k, n = array.shape
    rows = max(4 * n, _BLOCK_ENTRIES // max(n, 1))
    total, part = np.zeros((n, n), np.result_type(dtype, "d")), np.empty((n, n), dtype)
    for top in range(0, k, rows):
        block = _converted(array[top : top + rows], dtype)
        _write_gram(block, weights[top : top + rows], part, context)
        total += part
    return total


def _write_exact(
    array: Array, modulus: int | None, dtype: DType, out: Array, context: Context
) -> None:
    own = array.dtype.newbyteorder("=")
    matrix = _arrays.as_matrix(array, own if own in _arrays.TYPES else _arrays.working_type(own))
    k, n = array.shape
    with _arrays.writing(out, dtype, matrix) as c:
        first = context, matrix.type, matrix.layout, _library.TRANS, n, k, *matrix.arguments
        if modulus is None:
            _library.gram_exact(*first, c.type, *c.arguments)
        else:
            _library.gram_modulo(*first, modulus, c.type, *c.arguments)


def _result_type(array: Array, dtype: DTypeLike | None, out: Array | None, reduces: bool) -> DType:
    if dtype is None and isinstance(out, np.ndarray):
        stays_whole = _arrays.is_integer(array.dtype) and out.dtype in _arrays.INTEGERS
        dtype = out.dtype if reduces or stays_whole else None
    if dtype is None:
        return np.dtype(np.int64) if reduces else _arrays.product_type(out, array)
    return _arrays.supported_type(dtype, _arrays.FLOATS[: 2 if reduces else 4] + _arrays.INTEGERS)


def _check_exact(weights: ArrayLike | None, modulus: int | None, dtype: DType, out: Array) -> None:
    if weights is not None:
        raise ValueError("an exact result, with a modulus or a dtype of integers, takes no weights")
    if modulus is not None and not 2 <= modulus < 2**31:
        raise ValueError(f"modulus is {modulus}; it must be from 2 to {2**31 - 1}")
    if out.dtype.newbyteorder("=") != dtype:
        raise TypeError(f"out has the type {out.dtype}; for an exact result it must have {dtype}")


def gram(
    a: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    dtype: DTypeLike | None = None,
    modulus: int | None = None,
    out: Array | None = None,
    **settings: Unpack[Settings],
) -> Array:
    """Return the Gram matrix of the columns of `a`, which is ``a.conj().T @ a``.

    Args:
        a: A matrix of k rows and n columns. Integers and booleans give float64. It is several
            times faster if all its entries fit int8, or all fit uint8.
        weights: k real numbers of any signs, for ``a.conj().T @ (weights[:, None] * a)``. They
            are rounded to the precision of the product.
        dtype: The type of the product. By default `a` and `out` decide it. With int32 or int64
            the entries must be whole, and the result is exact, or else raises OverflowError.
        modulus: A number from 2 to 2**31 - 1, for the residues of the exact result. Their type
            is that of `out`, or int64.
        out: An n by n array for the result.
        **settings: See `Settings`.

    Returns:
        The full n by n matrix, which is exactly symmetric or Hermitian. It is `out`, if given.
    """
    array = _arrays.two_dimensional("a", a)
    modulus = None if modulus is None else operator.index(modulus)
    dtype = _result_type(array, dtype, out, modulus is not None)
    if array.dtype.kind == "c" and dtype.kind != "c":
        raise TypeError(f"a is complex, so dtype must be too, and not {dtype}")
    k, n = array.shape
    d = None if weights is None else _arrays.weights(weights, k)
    result = _arrays.result_array(out, (n, n), dtype)
    matrix, context = _arrays.in_place(array, dtype), Context(settings)
    keeps_integers = _arrays.is_integer(array.dtype) and d is None and dtype.kind == "f"
    if modulus is not None or dtype.kind == "i":
        _check_exact(weights, modulus, dtype, result)
        _write_exact(array, modulus, dtype, result, context)
    elif keeps_integers and array.itemsize == 1 and dtype == np.float64:
        _write_exact(array, None, dtype, result, context)
    # A tall matrix is converted block by block, or as it is packed.
    elif matrix is not None or (k <= 4 * n and not keeps_integers):
        _write_gram(matrix or _converted(array, dtype), d, result, context)
    elif d is not None:
        result[...] = _gram_by_blocks(array, d, dtype, context)
    else:
        sums = Sums(n, dtype, False, None, context, once=out is None)
        sums.add([array])
        return sums.gram(out)
    return result
