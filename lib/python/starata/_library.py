"""Loads libstarata, and declares its functions. ctypes releases the GIL around each call."""

import ctypes
import os
from collections.abc import Callable
from contextlib import suppress
from ctypes import c_char_p, c_double, c_float, c_int, c_int64, c_void_p
from pathlib import Path
from typing import Any

ROW_MAJOR, COL_MAJOR = 101, 102
UPPER, LOWER = 121, 122
NO_TRANS, TRANS, CONJ_TRANS = 111, 112, 113

_SONAME = "libstarata.so.0"
_ERRORS: dict[int, type[Exception]] = {-1: ValueError, -2: MemoryError, -4: OverflowError}
# Of the functions that are declared below, the one that the fewest releases have.
_NEWEST_FUNCTION = "starata_gram_exact"


def _load() -> ctypes.CDLL:
    """Prefer a copy that the process has, then the package's own, then the system's.

    Of two copies on one StarPU, only the first could set its number of workers. A wheel that
    carries its own StarPU shares none.
    """
    own = Path(__file__).with_name(_SONAME)
    if not own.parent.with_name("starata.libs").exists():
        with suppress(OSError):
            loaded = ctypes.CDLL(_SONAME, os.RTLD_NOLOAD)
            if hasattr(loaded, _NEWEST_FUNCTION):
                return loaded
    try:
        return ctypes.CDLL(str(own) if own.exists() else _SONAME)
    except OSError as error:
        raise ImportError(f"starata cannot load its C library: {error}") from error


_library = _load()
_library.starata_last_error.restype = _library.starata_version.restype = c_char_p


def version() -> str:
    """Return the C library's version."""
    return str(_library.starata_version().decode())


def _raise_failure(status: Any, *_: Any) -> Any:
    if status:
        raise _ERRORS.get(status, RuntimeError)(
            _library.starata_last_error().decode(errors="replace")
        )


def _declare(name: str, *arguments: Any, fails: bool = True) -> Callable[..., None]:
    function = _library[f"starata_{name}"]
    function.argtypes = arguments
    if fails:
        function.errcheck = _raise_failure
    else:
        function.restype = None
    return function


_ARRAY = (c_void_p, c_int64)
_SCALARS = {"s": c_float, "d": c_double, "c": c_void_p, "z": c_void_p}


def _declare_triangle(name: str, scalar: Any) -> Callable[..., None]:
    return _declare(name, c_void_p, *[c_int] * 3, *[c_int64] * 2, scalar, *_ARRAY, scalar, *_ARRAY)


def _declare_gemm(name: str, scalar: Any) -> Callable[..., None]:
    return _declare(
        name, c_void_p, *[c_int] * 3, *[c_int64] * 3, scalar, *_ARRAY * 2, scalar, *_ARRAY
    )


def _declare_gemmt(name: str, scalar: Any) -> Callable[..., None]:
    return _declare(
        name, c_void_p, *[c_int] * 4, *[c_int64] * 2, scalar, *_ARRAY * 2, scalar, *_ARRAY
    )


# By the BLAS's letter for the type. A real herk is syrk.
syrk = {p: _declare_triangle(f"{p}syrk", scalar) for p, scalar in _SCALARS.items()}
herk = syrk | {"c": _declare_triangle("cherk", c_float), "z": _declare_triangle("zherk", c_double)}
gemm = {p: _declare_gemm(f"{p}gemm", scalar) for p, scalar in _SCALARS.items()}
gemmt = {p: _declare_gemmt(f"{p}gemmt", scalar) for p, scalar in _SCALARS.items()}
gram = _declare("gram", c_void_p, c_int, c_int, c_int64, c_int64, *_ARRAY * 2)
gram_weighted = _declare(
    "gram_weighted", c_void_p, c_int, c_int, c_int64, c_int64, *_ARRAY, c_void_p, *_ARRAY
)
_EXACT = (c_void_p, *[c_int] * 3, c_int64, c_int64, *_ARRAY)
gram_exact = _declare("gram_exact", *_EXACT, c_int, *_ARRAY)
gram_modulo = _declare("gram_modulo", *_EXACT, c_int64, c_int, *_ARRAY)

context_create = _declare("context_create", c_void_p)
context_destroy = _declare("context_destroy", c_void_p, fails=False)
set_kernel = _declare("set_kernel", c_void_p, c_char_p)
setters = {
    name: _declare(f"set_{name}", c_void_p, kind)
    for kind, names in [
        (c_int, ["method", "tree", "placement", "workers", "verbose"]),
        (c_int64, ["tile", "cutoff", "memory"]),
    ]
    for name in names
}

info_create = _declare("info_create", c_void_p, c_void_p)
info_destroy = _declare("info_destroy", c_void_p, fails=False)
limit = _declare("private_limit", c_int, c_int, fails=False)

accumulator_create = _declare("accumulator_create", c_void_p, c_int, c_int64, c_int, c_void_p)
accumulator_destroy = _declare("accumulator_destroy", c_void_p, fails=False)
accumulator_add = _declare("accumulator_add", c_void_p, c_int, c_int, c_int64, *_ARRAY, c_void_p)
accumulator_gram = _declare("accumulator_gram", c_void_p, c_int, *_ARRAY)
accumulator_covariance = _declare("accumulator_covariance", c_void_p, c_double, c_int, *_ARRAY)
accumulator_correlation = _declare("accumulator_correlation", c_void_p, c_int, *_ARRAY)
accumulator_means = _declare("accumulator_means", c_void_p, c_void_p)
accumulator_create_pairwise = _declare(
    "accumulator_create_pairwise", c_void_p, c_int, c_int64, c_int64, c_void_p
)
accumulator_create_in = _declare(
    "private_accumulator_create_in", c_void_p, c_int, c_int64, c_int, c_void_p, c_void_p
)
accumulator_counts = _declare("accumulator_counts", c_void_p, *_ARRAY)
accumulator_save = _declare("private_accumulator_save", c_void_p, c_void_p)
accumulator_load = _declare("private_accumulator_load", c_void_p, *_ARRAY)
accumulator_merge = _declare("accumulator_merge", c_void_p, c_void_p)
accumulator_count = _library.starata_private_accumulator_count
accumulator_count.argtypes, accumulator_count.restype = [c_void_p], c_int64
