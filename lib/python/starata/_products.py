"""The BLAS's products."""

from collections.abc import Mapping
from ctypes import c_double, c_float
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _library
from ._arrays import Array, DType, Matrix
from ._library import CONJ_TRANS, LOWER, NO_TRANS, TRANS, UPPER
from ._settings import Context, Settings

_TRANS = {"N": NO_TRANS, "T": TRANS, "C": CONJ_TRANS}
_UPLO = {"U": UPPER, "L": LOWER}


def _choice(name: str, value: str, choices: Mapping[str, int], allowed: str) -> int:
    if not isinstance(value, str) or value.upper() not in list(allowed):
        raise ValueError(f"{name} is {value!r}; it must be one of {', '.join(allowed)}")
    return choices[value.upper()]


def _scalar(name: str, value: complex, dtype: DType) -> Any:
    number = complex(value if isinstance(value, float | int) else _arrays.checked(name, value))
    if dtype.kind == "c":
        return ((c_float if dtype.char == "F" else c_double) * 2)(number.real, number.imag)
    if number.imag:
        raise TypeError(f"{name} is {value}; it must be real here")
    return number.real


def _check_beta(beta: complex, out: Array | None) -> None:
    if beta != 0 and out is None:
        raise ValueError(f"beta is {beta}, so out must be the matrix that it multiplies")


def _update_triangle(
    hermitian: bool,
    a: ArrayLike,
    scalars: tuple[complex, complex],
    trans: str,
    uplo: str,
    out: Array | None,
    context: Context,
) -> Array:
    array = _arrays.two_dimensional("a", a)
    dtype = _arrays.product_type(out, array)
    allowed = "NTC" if dtype.kind == "f" else "NC" if hermitian else "NT"
    operation, triangle = (
        _choice("trans", trans, _TRANS, allowed),
        _choice("uplo", uplo, _UPLO, "UL"),
    )
    n, k = array.shape if operation == NO_TRANS else array.shape[::-1]
    scalar_type = np.finfo(dtype).dtype if hermitian else dtype
    alpha, beta = (
        _scalar("alpha", scalars[0], scalar_type),
        _scalar("beta", scalars[1], scalar_type),
    )
    _check_beta(scalars[1], out)
    result = np.zeros((n, n), dtype) if out is None else _arrays.result_array(out, (n, n), dtype)
    matrix = _arrays.as_matrix(array, dtype)

    with _arrays.writing(result, dtype, matrix) as c:
        # In A's layout, C's memory may be its transpose, which for herk is its conjugate.
        transposed = c.layout != matrix.layout
        if transposed:
            triangle = LOWER if triangle == UPPER else UPPER
        if transposed and hermitian:
            _arrays.conjugate(c.array)
        try:
            (_library.herk if hermitian else _library.syrk)[c.letter](
                context, matrix.layout, triangle, operation, n, k,
                alpha, *matrix.arguments, beta, *c.arguments,
            )  # fmt: skip
        finally:
            if transposed and hermitian:
                _arrays.conjugate(c.array)
    return result


def syrk(
    a: ArrayLike,
    *,
    alpha: complex = 1,
    beta: complex = 0,
    trans: Literal["N", "T", "C"] = "N",
    uplo: Literal["U", "L"] = "U",
    out: Array | None = None,
    **settings: Unpack[Settings],
) -> Array:
    """Compute one triangle of ``alpha * a @ a.T + beta * out``, as the BLAS's syrk.

    Args:
        a: A matrix. It is not conjugated.
        alpha: The product's factor. If it is 0, the entries of `a` do not count.
        beta: The factor of `out`. If it is 0, the entries of `out` do not count.
        trans: "T" takes ``a.T @ a`` instead. For a real matrix, so does "C".
        uplo: "U" for the upper triangle, or "L" for the lower. The other keeps its values.
        out: The square array to update. The default is a new one of zeros.
        **settings: See `Settings`.

    Returns:
        `out`, or the new array.
    """
    return _update_triangle(False, a, (alpha, beta), trans, uplo, out, Context(settings))


def herk(
    a: ArrayLike,
    *,
    alpha: float = 1,
    beta: float = 0,
    trans: Literal["N", "T", "C"] = "N",
    uplo: Literal["U", "L"] = "U",
    out: Array | None = None,
    **settings: Unpack[Settings],
) -> Array:
    """Compute one triangle of ``alpha * a @ a.conj().T + beta * out``, as the BLAS's herk.

    `alpha` and `beta` are real, and so is the result's diagonal. ``trans="C"`` takes
    ``a.conj().T @ a`` instead. All else is as for `syrk`, which it is for a real matrix.
    """
    return _update_triangle(True, a, (alpha, beta), trans, uplo, out, Context(settings))


def _operand(array: Array, dtype: DType, operation: int, layout: int) -> tuple[Matrix, int]:
    """Return the matrix and the operation that give the same operand in that layout."""
    matrix = _arrays.as_matrix(array, dtype)
    if matrix.layout == layout:
        return matrix, operation
    if operation == CONJ_TRANS and dtype.kind == "c":
        # The BLAS cannot conjugate without transposing.
        matrix = _arrays.copied(array, dtype)
        _arrays.conjugate(matrix.array)
        return _operand(matrix.array, dtype, TRANS, layout)
    return matrix, TRANS if operation == NO_TRANS else NO_TRANS


def _multiply(
    a: ArrayLike,
    b: ArrayLike,
    scalars: tuple[complex, complex],
    trans: tuple[str, str],
    triangle: int | None,
    out: Array | None,
    context: Context,
) -> Array:
    left, right = _arrays.two_dimensional("a", a), _arrays.two_dimensional("b", b)
    dtype = _arrays.product_type(out, left, right)
    op_a, op_b = (
        _choice("trans_a", trans[0], _TRANS, "NTC"),
        _choice("trans_b", trans[1], _TRANS, "NTC"),
    )
    m, k = left.shape if op_a == NO_TRANS else left.shape[::-1]
    rows, n = right.shape if op_b == NO_TRANS else right.shape[::-1]
    if rows != k:
        raise ValueError(f"a {m} x {k} matrix cannot be multiplied by a {rows} x {n} one")
    if triangle and m != n:
        raise ValueError(f"the product is {m} x {n}; it must be square")
    alpha, beta = _scalar("alpha", scalars[0], dtype), _scalar("beta", scalars[1], dtype)
    _check_beta(scalars[1], out)
    x, y = _arrays.as_matrix(left, dtype), _arrays.as_matrix(right, dtype)
    # A new result takes the layout of a conjugated operand, which then needs no copy.
    model = x if op_a == CONJ_TRANS else y if op_b == CONJ_TRANS else None
    if out is None:
        order: Literal["C", "F"] = "F" if model and model.layout == _library.COL_MAJOR else "C"
        out = (np.zeros if triangle else np.empty)((m, n), dtype, order=order)
    result = _arrays.result_array(out, (m, n), dtype)

    with _arrays.writing(result, dtype, x, y) as c:
        (x, op_a), (y, op_b) = (
            _operand(x.array, dtype, op_a, c.layout),
            _operand(y.array, dtype, op_b, c.layout),
        )
        rest = n, k, alpha, *x.arguments, *y.arguments, beta, *c.arguments
        if triangle:
            _library.gemmt[c.letter](context, c.layout, triangle, op_a, op_b, *rest)
        else:
            _library.gemm[c.letter](context, c.layout, op_a, op_b, m, *rest)
    return result


def matmul(
    a: ArrayLike,
    b: ArrayLike,
    *,
    alpha: complex = 1,
    beta: complex = 0,
    trans_a: Literal["N", "T", "C"] = "N",
    trans_b: Literal["N", "T", "C"] = "N",
    out: Array | None = None,
    **settings: Unpack[Settings],
) -> Array:
    """Compute ``alpha * a @ b + beta * out`` for two matrices, as the BLAS's gemm.

    Args:
        a: The left matrix.
        b: The right matrix.
        alpha: The product's factor. If it is 0, the entries of `a` and `b` do not count.
        beta: The factor of `out`. If it is 0, the entries of `out` do not count.
        trans_a: "T" takes the transpose of `a`, and "C" its conjugate transpose.
        trans_b: Likewise for `b`.
        out: The array to update. The default is a new one.
        **settings: See `Settings`.

    Returns:
        `out`, or the new array.
    """
    return _multiply(a, b, (alpha, beta), (trans_a, trans_b), None, out, Context(settings))


def gemmt(
    a: ArrayLike,
    b: ArrayLike,
    *,
    alpha: complex = 1,
    beta: complex = 0,
    trans_a: Literal["N", "T", "C"] = "N",
    trans_b: Literal["N", "T", "C"] = "N",
    uplo: Literal["U", "L"] = "U",
    out: Array | None = None,
    **settings: Unpack[Settings],
) -> Array:
    """Compute one triangle of a square ``alpha * a @ b + beta * out``, as the BLAS's gemmt.

    `uplo` and `out` are as for `syrk`, and all else is as for `matmul`.
    """
    triangle = _choice("uplo", uplo, _UPLO, "UL")
    return _multiply(a, b, (alpha, beta), (trans_a, trans_b), triangle, out, Context(settings))
