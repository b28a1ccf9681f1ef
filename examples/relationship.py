"""The genomic relationship matrix of a PLINK 1 fileset, a block of variants at a time.

    python3 relationship.py PREFIX cov OUT.npy           # as plink2 --make-rel cov
    python3 relationship.py PREFIX meanimpute OUT.npy    # as plink2 --make-rel meanimpute

It reads PREFIX.bed, and counts the samples in PREFIX.fam. Every sample and variant counts, so
make the files with --autosome, and compare under --nonfounders. `cov` multiplies the genotypes as
bytes, exactly. `meanimpute` standardises them in single precision, which keeps plink2's six digits.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import starata
from numpy.typing import NDArray

Array = NDArray[Any]

MAGIC = b"\x6c\x1b\x01"
MISSING = -1
BLOCK_BYTES = 1 << 26
# A few blocks would not repay the page faults of a larger one.
WORKSPACE_BYTES = 1 << 25
CACHED_ENTRIES = 1 << 16

# A call has two bits. These are the eight genotypes in each pair of bytes, as one number.
GENOTYPES = np.array([2, MISSING, 1, 0], np.int8)
OF_TWO_BYTES = GENOTYPES[np.arange(1 << 16)[:, None] >> np.arange(0, 16, 2) & 3].view(np.uint64)[
    :, 0
]


def read_calls(prefix: str) -> tuple[Array, int]:
    """Return the packed calls, mapped with a row for each variant, and the number of samples."""
    samples = sum(1 for line in Path(f"{prefix}.fam").read_bytes().splitlines() if line.strip())
    bed = np.memmap(f"{prefix}.bed", np.uint8, "r").view(np.ndarray)
    if bed[:3].tobytes() != MAGIC:
        raise ValueError(f"{prefix}.bed is not a variant-major PLINK 1 file")
    width = (samples + 3) // 4
    if samples == 0 or len(bed) == 3 or (len(bed) - 3) % width:
        raise ValueError(f"{prefix}.bed does not have whole variants of {samples} samples")
    return bed[3:].reshape(-1, width), samples


def genotypes(calls: Array, samples: int) -> Array:
    """Unpack some variants."""
    pairs = np.zeros((len(calls), (samples + 7) // 8), "<u2")
    pairs.view(np.uint8)[:, : calls.shape[1]] = calls
    unpacked: Array = OF_TWO_BYTES.take(pairs)
    return unpacked.view(np.int8)[:, :samples]


def standardised(g: Array) -> Array:
    """Give each variant the mean 0 and Hardy-Weinberg's variance 1. A missing call becomes 0."""
    called = (g != MISSING).astype(np.float32)
    z: Array = g.astype(np.float32)
    count = called.sum(axis=1, keepdims=True)
    mean = (z.sum(axis=1, keepdims=True) - MISSING * (g.shape[1] - count)) / np.maximum(count, 1)
    variance = mean * (1 - mean / 2)
    z -= mean
    z *= called
    z *= 1 / np.sqrt(np.where(variance > 0, variance, 1))
    return z


def blocks(calls: Array, samples: int, dtype: type) -> Iterator[Array]:
    """Yield genotypes as int8, or standardised as float32. Each step stays in the cache."""
    rows = max(BLOCK_BYTES // (samples * np.dtype(dtype).itemsize), samples)
    step = max(CACHED_ENTRIES // samples, 1)
    memory: Array = np.empty((rows, samples), dtype)
    for part in np.array_split(calls, -(-len(calls) // rows)):
        block = memory[: len(part)]
        for row in range(0, len(part), step):
            g = genotypes(part[row : row + step], samples)
            block[row : row + step] = g if dtype is np.int8 else standardised(g)
        yield block


def relationship(prefix: str, imputes: bool) -> Array:
    """Return the mean over the variants of the products of their centred genotypes."""
    calls, samples = read_calls(prefix)
    dtype = np.float32 if imputes else np.float64
    sums = starata.Accumulator(samples, dtype=dtype, center=False, memory=WORKSPACE_BYTES)
    for block in blocks(calls, samples, np.float32 if imputes else np.int8):
        if not imputes and block.min() == MISSING:
            raise ValueError("a call is missing; use meanimpute")
        sums.add(block)
    result = sums.gram()
    if not imputes:
        # Centring each variant is a projection P, and (GP)'(GP) = P(G'G)P.
        means = result.mean(axis=1)
        means -= means.mean() / 2
        for row, mean in zip(result, means, strict=True):
            row -= means + mean
    result /= len(calls)
    return result


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[2] not in ("cov", "meanimpute"):
        sys.exit(__doc__)
    try:
        np.save(sys.argv[3], relationship(sys.argv[1], sys.argv[2] == "meanimpute"))
    except (OSError, ValueError) as failure:
        sys.exit(f"relationship: {failure}")
