"""Integers in gram, the statistics and the command, against NumPy's integers and Python's."""

import os
import pickle
import shutil
import subprocess
import sys
import tracemalloc
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import starata

EXAMPLE = Path(__file__).parents[2] / "examples" / "relationship.py"
RANGES = [
    ("?", 0, 1),
    ("i1", 0, 2),
    ("i1", -128, 127),
    ("u1", 0, 255),
    ("i2", -3, 200),
    (">i4", -5, 5),
    ("u8", 0, 255),
    ("i8", -(10**6), 10**6),
]


def draw(dtype, least, most, shape, seed=0):
    return np.random.default_rng(seed).integers(least, most + 1, shape).astype(dtype)


def product(a):
    return a.astype(np.int64).T @ a.astype(np.int64)


@pytest.mark.parametrize("kind", RANGES)
@pytest.mark.parametrize("view", [np.asarray, np.transpose, lambda a: a[::2, ::-3]])
def test_gram_is_exact_in_each_type(kind, view):
    a = view(draw(*kind, (310, 150)))
    want = product(a)
    for got in starata.gram(a), starata.gram(a, out=np.empty(want.shape)):
        assert got.dtype == np.float64
        np.testing.assert_array_equal(got, want)
    for got in starata.gram(a, dtype=np.int64), starata.gram(a, out=np.empty_like(want)):
        assert got.dtype == np.int64
        np.testing.assert_array_equal(got, want)
    np.testing.assert_allclose(starata.gram(a, dtype="f"), want, atol=1e-5 * want.max())
    for p in 2, 251, 65521, 2**31 - 1:
        got = starata.gram(a, modulus=p)
        assert got.dtype == np.int64
        np.testing.assert_array_equal(got, want % p)


def test_what_cannot_be_exact_is_refused():
    a = np.full((40000, 2), 255, np.uint8)
    with pytest.raises(OverflowError, match="2147483647"):
        starata.gram(a, dtype=np.int32)
    with pytest.raises(OverflowError):
        starata.gram([[2**32]], dtype=np.int64)
    with pytest.raises(ValueError, match="whole"):
        starata.gram([[0.5]], dtype=np.int64)
    with pytest.raises(ValueError, match="weights"):
        starata.gram(a, dtype=np.int64, weights=np.ones(len(a)))
    with pytest.raises(ValueError, match="modulus"):
        starata.gram(a, modulus=2**64 + 7)
    with pytest.raises(TypeError):
        starata.gram(a, modulus=7.0)
    with pytest.raises(TypeError, match="int16"):
        starata.gram(a, dtype=np.int16)
    with pytest.raises(TypeError, match="out"):
        starata.gram(a, dtype=np.int64, out=np.empty((2, 2), np.int32))
    assert starata.gram([[2**62]]) == 2.0**124


@pytest.mark.parametrize("function", [starata.gram, starata.cov, starata.corrcoef])
@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i4"])
def test_no_wider_copy_is_made(function, dtype, capfd):
    a = draw(dtype, 0, 1, (20000, 100))
    tracemalloc.start()
    function(a if function is starata.gram else a.T, verbose=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < a.size / 4
    said = capfd.readouterr().err
    assert "vnni" in said or "-int8" in said


@pytest.mark.parametrize("kind", RANGES)
@pytest.mark.parametrize("order", "CF")
def test_statistics_match_fractions(kind, order):
    a = np.array(draw(*kind, (9000, 40)), order=order)
    a[:, 3] = kind[2]
    k, sums = len(a), a.astype(np.int64).sum(axis=0).astype(object)
    exact = (k * product(a).astype(object) - np.outer(sums, sums)) * Fraction(1, k * (k - 1))
    want = exact.astype(float)
    got = starata.cov(a, rowvar=False)
    np.testing.assert_allclose(got, want, rtol=0, atol=1e-14 * want.max())
    assert not got[3].any()
    np.testing.assert_allclose(starata.cov(a.T, dtype="f"), want, atol=1e-5 * want.max())
    weights = np.arange(k) % 3
    np.testing.assert_allclose(
        starata.cov(a.T, fweights=weights), np.cov(a.T, fweights=weights), atol=1e-12 * want.max()
    )
    np.testing.assert_allclose(starata.cov(a.T, missing="pairwise"), want, atol=1e-13 * want.max())
    np.testing.assert_allclose(starata.corrcoef(a[:, 4:].T), np.corrcoef(a[:, 4:].T), atol=1e-13)


@pytest.mark.parametrize("rows", [1, 77, 300000])
def test_batches_may_differ_in_type_and_mean(rows):
    batches = [draw(*kind, (rows, 9), seed) for seed, kind in enumerate(RANGES[:-1] * 2)]
    batches.insert(3, np.random.default_rng(1).normal(50, 1, (rows, 9)))
    centred = starata.Accumulator(9)
    for batch in batches:
        centred.add(batch)
    a = np.vstack([batch.astype(float) for batch in batches])
    np.testing.assert_allclose(centred.cov(), np.cov(a.T), rtol=1e-11)
    np.testing.assert_allclose(centred.mean(), a.T.copy().mean(axis=1), rtol=1e-13)


def test_bytes_leave_a_column_of_tiny_numbers_its_scale():
    accumulator = starata.Accumulator(2)
    accumulator.add([[1e-200, 0.0], [-1e-200, 1.0]])
    accumulator.cov()
    accumulator.add(np.array([[0, 1], [0, 0]], np.int8))
    assert accumulator.corrcoef()[0, 1] == pytest.approx(-(0.5**0.5))


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_an_accumulator_of_integers_is_exact(dtype):
    batches = [draw(*kind, (rows, 30)) for kind in RANGES[:-1] for rows in (1, 2500)]
    accumulator = starata.Accumulator(30, dtype=dtype, center=False, method="fast")
    for batch in batches:
        accumulator.add(batch)
    accumulator.merge(pickle.loads(pickle.dumps(accumulator)))
    assert accumulator.gram().dtype == dtype
    np.testing.assert_array_equal(accumulator.gram(), 2 * sum(map(product, batches)))
    with pytest.raises(TypeError, match="float"):
        accumulator.add(np.ones(30))
    with pytest.raises(ValueError, match="weights"):
        accumulator.add(batches[0], weights=[2])
    accumulator.add(np.full(30, 2**16 if dtype is np.int32 else 2**27))
    with pytest.raises(OverflowError):
        accumulator.gram()
    with pytest.raises(TypeError):
        starata.Accumulator(3, dtype=dtype)


def command(tmp_path, a, *flags):
    if "STARATA" not in os.environ:
        pytest.skip("STARATA does not name the command")
    np.save(tmp_path / "a.npy", a)
    arguments = [os.environ["STARATA"], "gram", "a.npy", "-o", "c.npy", *flags]
    run = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=False)
    return np.load(tmp_path / "c.npy") if run.returncode == 0 else run.stderr


@pytest.mark.parametrize("kind", [RANGES[0], *RANGES[2:5]])
@pytest.mark.parametrize("order", "CF")
def test_the_command_takes_integers(tmp_path, kind, order):
    a = np.array(draw(*kind, (500, 40)), order=order)
    small = "--memory", "40K"
    for flags, want in [
        ((), product(a)),
        (("--aat",), product(a.T)),
        (("--check", "--missing", "skip", *small), product(a)),
        (("--columns", "2-9"), product(a[:, 1:9])),
        (("--modulus", "251", *small), product(a) % 251),
        (("--modulus", "65521", "--aat"), product(a.T) % 65521),
        (("--weights-column", "1", "--modulus", "7"), "starata: --modulus excludes weights\n"),
    ]:
        np.testing.assert_array_equal(command(tmp_path, a, *flags), want)
    for flags in small, ("--check",):
        got = command(tmp_path, a, "--covariance", *flags)
        np.testing.assert_allclose(got, np.cov(a.T), atol=1e-9)


def test_the_command_refuses_residues_of_other_numbers(tmp_path):
    assert "needs whole numbers" in command(tmp_path, np.array([[0.5]]), "--modulus", "7")
    assert "needs whole numbers" in command(tmp_path, np.array([[2**53 + 1]]), "--modulus", "7")
    assert "only real" in command(tmp_path, np.array([[1j]]), "--modulus", "7")
    assert "from 2 to" in command(tmp_path, np.array([[1]]), "--modulus", "0")


def example(tmp_path, mode):
    arguments = [sys.executable, EXAMPLE, "data", mode, "out.npy"]
    return subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=False)


@pytest.mark.skipif(not shutil.which("plink2"), reason="plink2 is not installed")
@pytest.mark.parametrize(("mode", "missing"), [("cov", 0), ("meanimpute", 0.05)])
def test_the_relationship_matrix_is_that_of_plink2(tmp_path, mode, missing):
    for flags in (
        f"--dummy 203 3001 {missing} --seed 1 --make-bed",
        f"--bfile data --make-rel {mode} square bin",
    ):
        arguments = ["plink2", *flags.split(), "--out", "data", "--memory", "640"]
        subprocess.run(arguments, cwd=tmp_path, capture_output=True, check=True)
    assert example(tmp_path, mode).returncode == 0
    want = np.fromfile(tmp_path / "data.rel.bin").reshape(203, 203)
    np.testing.assert_allclose(np.load(tmp_path / "out.npy"), want, atol=2e-6 if missing else 1e-13)
    if missing:
        assert "a call is missing" in example(tmp_path, "cov").stderr
    (tmp_path / "data.fam").write_text("a b 0 0 1 1\n" * 300)
    assert "whole variants of 300 samples" in example(tmp_path, mode).stderr
