"""The library's accumulator, for rows that come in batches."""

import operator
import threading
import warnings
import weakref
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from ctypes import byref, c_void_p
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arrays, _library
from ._arrays import Array, DType
from ._settings import Context, Settings

# Rows that need converting go in blocks that are too large for the library to gather again.
_BLOCK_ENTRIES = 1 << 21
_LEAST_BLOCK_ROWS = 8192

# The version of what a pickle holds. docs/reference/python.md describes it.
_FORMAT = 1

Missing = Literal["pairwise"] | None


def _destroy(handle: c_void_p, _context: Context) -> None:
    """Hold the context, which must outlive the accumulator."""
    _library.accumulator_destroy(handle)


def degrees_of_freedom(count: float) -> float:
    """Return a covariance's divisor, with NumPy's warning if it is not positive."""
    if count <= 0:
        warnings.warn("Degrees of freedom <= 0 for slice", RuntimeWarning, stacklevel=3)
    return max(count, 0.0)


def least_rows(missing: Missing, min_periods: int | None) -> int | None:
    """Return the rows that a pair must have, or None if the statistics are not pairwise."""
    if missing not in (None, "pairwise"):
        raise ValueError(f"missing is {missing!r}; it must be 'pairwise' or None")
    if missing is None:
        if min_periods is not None:
            raise ValueError("min_periods needs missing='pairwise'")
        return None
    least = 0 if min_periods is None else operator.index(min_periods)
    if not 0 <= least < 2**63:
        raise ValueError(f"min_periods is {least}; it must be from 0 to {2**63 - 1}")
    return least


class Sums:
    """A `starata_accumulator`, with no lock. It is pairwise unless `least` is None.

    One of floats that is asked only `once` keeps its sums in the array of that result.
    """

    def __init__(
        self,
        columns: int,
        dtype: DType,
        center: bool,
        least: int | None,
        context: Context,
        once: bool = False,
    ) -> None:
        if not 0 <= columns < 2**31:
            raise ValueError(f"columns is {columns}; it must be from 0 to {2**31 - 1}")
        self.columns, self.dtype, self.handle = columns, dtype, c_void_p()
        self.center, self.least = center, least
        self.rows, self.weight = 0, 0.0
        first = context, _arrays.TYPES.index(dtype), columns
        self.memory = np.zeros((columns, columns), dtype) if once and least is None else None
        if self.memory is not None:
            _library.accumulator_create_in(
                *first, center, self.memory.ctypes.data, byref(self.handle)
            )
        elif least is None:
            _library.accumulator_create(*first, center, byref(self.handle))
        elif dtype.kind == "c":
            raise TypeError(f"missing='pairwise' needs real numbers, and not {dtype}")
        elif not center:
            raise ValueError("missing='pairwise' needs center=True")
        else:
            _library.accumulator_create_pairwise(*first, least, byref(self.handle))
        weakref.finalize(self, _destroy, self.handle, context).atexit = False

    def add(self, parts: Sequence[Array], weights: Array | None = None) -> None:
        """Add the rows of matrices that stand side by side. Weights are contiguous doubles."""
        given = np.result_type(*(part.dtype for part in parts))
        if given.kind == "c" and self.dtype.kind != "c":
            raise TypeError(f"complex rows need a complex dtype, and not {self.dtype}")
        # The library rounds to single precision only after it has centred.
        single = given.char in "efF"
        dtype = _arrays.TYPES[2 * (self.dtype.kind == "c") + (not single)]
        if _arrays.is_integer(given) and self.dtype.kind != "c":
            dtype = given.newbyteorder("=")
        elif self.dtype.kind == "i":
            raise TypeError(f"rows of {given} need a dtype of floats, and not {self.dtype}")
        rows = len(parts[0])
        whole = len(parts) == 1 and _arrays.in_place(parts[0], dtype) is not None
        step = (
            max(rows, 1)
            if whole
            else max(_LEAST_BLOCK_ROWS, _BLOCK_ENTRIES // max(self.columns, 1))
        )
        for first in range(0, rows, step):
            blocks = [part[first : first + step] for part in parts]
            block = blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=1)
            matrix = _arrays.as_matrix(block, dtype)
            # Counted first: Python raises a KeyboardInterrupt only once the call has added them.
            before = self.rows, self.weight
            self.rows += len(block)
            self.weight += len(block) if weights is None else weights[first : first + step].sum()
            try:
                _library.accumulator_add(
                    self.handle, matrix.type, matrix.layout, len(block), *matrix.arguments,
                    None if weights is None else weights[first:].ctypes.data,
                )  # fmt: skip
            except (ValueError, MemoryError, RuntimeError):
                self.rows, self.weight = before
                raise

    def _result(
        self, write: Callable[..., None], out: Array | None, *divisor: float, transposed: bool
    ) -> Array:
        out = self.memory if out is None else out
        result = _arrays.result_array(out, (self.columns, self.columns), self.dtype)
        with _arrays.writing(result, self.dtype) as c:
            layout = _arrays.other_layout(c.layout) if transposed else c.layout
            write(self.handle, *divisor, layout, *c.arguments)
        return result

    def gram(self, out: Array | None = None) -> Array:
        """Return the Gram matrix, which conjugates the left factor."""
        return self._result(_library.accumulator_gram, out, transposed=False)

    def covariance(self, divisor: float, out: Array | None = None) -> Array:
        """Return the covariances, which conjugate the right factor, as NumPy's do."""
        return self._result(_library.accumulator_covariance, out, divisor, transposed=True)

    def correlation(self, out: Array | None = None) -> Array:
        """Return the correlations, likewise."""
        return self._result(_library.accumulator_correlation, out, transposed=True)


class Accumulator:
    """Takes the rows of a matrix in batches, and gives results for those so far at any time.

    Rows are observations, and columns are variables. Batches may have any size: thin ones are
    gathered until they are worth a fast call. Threads may share an accumulator. Processes may
    each fill one, and send it on as a pickle to be merged.

    >>> accumulator = Accumulator(2)
    >>> accumulator.add([[0, 2], [1, 1]])
    >>> accumulator.add([2, 0])
    >>> accumulator.cov()
    array([[ 1., -1.],
           [-1.,  1.]])

    Args:
        columns: The length of a row.
        dtype: That of the sums and results: float32, float64, complex64 or complex128. With
            ``center=False`` it may be int32 or int64, which are exact or raise OverflowError.
        center: If it is false, there is only `gram`, which is then faster, and exact on small
            integers.
        missing: "pairwise" takes a NaN for a missing value, as in `cov`. There is then no `gram`.
        min_periods: As in `cov`.
        **settings: See `Settings`.
    """

    def __init__(
        self,
        columns: int,
        *,
        dtype: DTypeLike = np.float64,
        center: bool = True,
        missing: Missing = None,
        min_periods: int | None = None,
        **settings: Unpack[Settings],
    ) -> None:
        self._sums = Sums(
            operator.index(columns),
            _arrays.supported_type(dtype, _arrays.FLOATS + ([] if center else _arrays.INTEGERS)),
            bool(center),
            least_rows(missing, min_periods),
            Context(settings),
        )
        self._settings = settings
        self._lock = threading.Lock()

    @property
    def rows(self) -> int:
        """The number of rows so far."""
        return self._sums.rows

    @property
    def columns(self) -> int:
        """The length of a row."""
        return self._sums.columns

    @property
    def dtype(self) -> DType:
        """The type of the results."""
        return self._sums.dtype

    def add(self, batch: ArrayLike, *, weights: ArrayLike | None = None) -> None:
        """Add a matrix of rows, or one row. The caller may change it afterwards.

        `weights` says how many times each row counts. They need not be whole.
        """
        array = _arrays.numbers("batch", batch)
        if array.ndim not in (1, 2) or array.shape[-1] != self.columns:
            raise ValueError(
                f"batch has the shape {array.shape}; its rows must have {self.columns} entries"
            )
        array = np.atleast_2d(array)
        counts = None
        if weights is not None:
            given = _arrays.weights(np.atleast_1d(_arrays.numbers("weights", weights)), len(array))
            counts = np.ascontiguousarray(given, np.float64)
            # All at once, since the rows may go in several calls.
            if not np.all((counts >= 0) & np.isfinite(counts)):
                raise ValueError("weights must be finite, and at least 0")
        with self._lock:
            self._sums.add([array], counts)

    def merge(self, other: "Accumulator") -> None:
        """Add the rows of one with the same `columns`, `dtype`, `center` and `missing`."""
        if not isinstance(other, Accumulator):
            raise TypeError(f"other is a {type(other).__name__}; it must be an Accumulator")
        # Locks are taken in one order, so that two threads may merge each into the other.
        first, *rest = sorted({self._lock, other._lock}, key=id)
        with first, rest[0] if rest else nullcontext():
            own = self._sums
            before = own.rows, own.weight
            own.rows, own.weight = own.rows + other._sums.rows, own.weight + other._sums.weight
            try:
                _library.accumulator_merge(own.handle, other._sums.handle)
            except (ValueError, MemoryError, RuntimeError):
                own.rows, own.weight = before
                raise

    def gram(self, *, out: Array | None = None) -> Array:
        """Return ``a.conj().T @ a`` for the rows `a` so far, in `out` if it is given."""
        with self._lock:
            return self._sums.gram(out)

    def cov(self, *, ddof: int = 1, out: Array | None = None) -> Array:
        """Return ``numpy.cov(a, rowvar=False, ddof=ddof)`` as a matrix, in `out` if it is given.

        With weights, the divisor is their sum less `ddof`.
        """
        with self._lock:
            return self._sums.covariance(degrees_of_freedom(self._sums.weight - ddof), out)

    def corrcoef(self, *, out: Array | None = None) -> Array:
        """Return ``numpy.corrcoef(a, rowvar=False)`` as a matrix, in `out` if it is given."""
        with self._lock:
            return self._sums.correlation(out)

    def mean(self) -> Array:
        """Return the mean of each column, in double precision."""
        means = np.empty(self.columns, np.result_type(self.dtype, np.float64))
        with self._lock:
            _library.accumulator_means(self._sums.handle, means.ctypes.data)
        return means

    def counts(self) -> Array:
        """Under ``missing="pairwise"``, return the number of rows that each pair has in common."""
        counts = np.empty((self.columns, self.columns), np.int64)
        with self._lock:
            _library.accumulator_counts(self._sums.handle, counts.ctypes.data, max(self.columns, 1))
        return counts

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the setting `kernel`, which another CPU may lack."""
        with self._lock:
            sums = self._sums
            state = np.empty(_library.accumulator_count(sums.handle))
            _library.accumulator_save(sums.handle, state.ctypes.data)
            return {
                "format": _FORMAT,
                "columns": sums.columns,
                "dtype": sums.dtype.name,
                "center": sums.center,
                "min_periods": sums.least,
                "settings": {k: v for k, v in self._settings.items() if k != "kernel"},
                "rows": sums.rows,
                "weight": float(sums.weight),
                "state": state.astype("<f8", copy=False).tobytes(),
            }

    def __setstate__(self, stored: dict[str, Any]) -> None:
        """Become a new accumulator with the stored rows."""
        if stored["format"] != _FORMAT:
            raise ValueError(
                f"the accumulator has the format {stored['format']}, which needs a newer starata"
            )
        least = stored["min_periods"]
        Accumulator.__init__(
            self,
            stored["columns"],
            dtype=stored["dtype"],
            center=stored["center"],
            missing=None if least is None else "pairwise",
            min_periods=least,
            **stored["settings"],
        )
        state = np.require(np.frombuffer(stored["state"], "<f8"), np.float64, "A")
        _library.accumulator_load(self._sums.handle, state.ctypes.data, state.size)
        self._sums.rows, self._sums.weight = stored["rows"], stored["weight"]
