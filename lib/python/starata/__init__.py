"""Fast Gram, covariance and correlation matrices for NumPy, on all cores.

>>> import starata
>>> starata.gram([[1.0, 2.0], [3.0, 4.0]])
array([[10., 14.],
       [14., 20.]])

Every function takes the library's `Settings` as keyword arguments, and releases the GIL.
`starata.pandas` has `cov` and `corr` for data frames, which take pandas' arguments instead.
"""

from . import pandas as pandas
from ._accumulator import Accumulator
from ._gram import gram
from ._library import version as _version
from ._products import gemmt, herk, matmul, syrk
from ._settings import Settings
from ._statistics import corrcoef, cov
from ._threads import register as _register

__all__ = ["Accumulator", "Settings", "corrcoef", "cov", "gemmt", "gram", "herk", "matmul", "syrk"]
__version__ = _version()
_register()
