"""IHW beside Bioconductor's, swfdr, and FDR smoothing beside a general convex solver."""

import shutil
import subprocess
from functools import partial

import numpy as np
from scipy.special import ndtr

from benchmarks.timing import Case, Unavailable
from simstudy import methods
from simstudy.generators._lattice import lattice_signals
from simstudy.methods._fdr_smoothing.fused_lasso import FusedLasso

TIME_IHW_IN_R = """
suppressMessages(library(IHW))
tests <- read.table(file("stdin"))
call <- function() suppressMessages(ihw(tests$V1, tests$V2, 0.05, null_proportion = TRUE))
invisible(call())
cat(sum(system.time(call())[1:2]))
"""


def tests_with_covariates(size):
    rng = np.random.default_rng(1)
    covariates = rng.random((size, 3))
    signal = rng.random(size) < 0.25 * covariates[:, 0] ** 4
    return ndtr(-rng.normal(2.5 * signal)), covariates


def ihw(size):
    p, covariates = tests_with_covariates(size)
    return partial(methods.ihw, p, covariates[:, 0])


def bioconductor_ihw(size):
    check = ["Rscript", "-e", "library(IHW)"]
    if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
        raise Unavailable("R with Bioconductor's IHW")
    p, covariates = tests_with_covariates(size)
    table = "".join(f"{a:.17g} {b:.17g}\n" for a, b in zip(p, covariates[:, 0], strict=True))
    command = ["Rscript", "-e", TIME_IHW_IN_R.strip().replace("\n", "; ")]
    return lambda: float(subprocess.check_output(command, input=table, text=True))


def swfdr(size):
    return partial(methods.swfdr, *tests_with_covariates(size))


def smoothing(shape, tiles=1):
    rng = np.random.default_rng(1)
    z = np.concatenate([lattice_signals(rng, shape, mu=3.0)["z"] for _ in range(tiles)])
    return partial(methods.fdr_smoothing, z)


def posteriors():
    data = lattice_signals(np.random.default_rng(1), "rectangle", mu=3.0)
    return 1 / (1 + 9 * np.exp(4.5 - 3 * data["z"]))


def cold_fused_lasso():
    w = posteriors()
    return lambda: FusedLasso(np.ones(w.shape, dtype=bool)).solve(w.ravel(), 0.5)


def cvxpy_fused_lasso():
    import cvxpy as cp

    w = posteriors()
    c = cp.Variable(w.shape)
    variation = sum(cp.sum(cp.abs(cp.diff(c, axis=axis))) for axis in (0, 1))
    objective = cp.Minimize(cp.sum_squares(w - c) / 2 + 0.5 * variation)

    def solve():
        cp.Problem(objective).solve("CLARABEL")

    return solve


SMALL, LARGE, IMAGE = "10,000 tests", "100,000 tests", "200 x 200"
CASES = [
    Case("ihw", SMALL, partial(ihw, 10_000)),
    Case("ihw, Bioconductor", SMALL, partial(bioconductor_ihw, 10_000), peer_of="ihw"),
    Case("ihw, ten times", LARGE, partial(ihw, 100_000)),
    Case("ihw, hundred times", "1,000,000 tests", partial(ihw, 1_000_000)),
    Case("swfdr", SMALL, partial(swfdr, 10_000)),
    Case("swfdr, ten times", LARGE, partial(swfdr, 100_000)),
    Case("fdr_smoothing", IMAGE, partial(smoothing, "rectangle"), target_seconds=3.0),
    Case("fdr_smoothing, cube", "20 x 25 x 30", partial(smoothing, "cube")),
    Case("fdr_smoothing, ten times", "2000 x 200", partial(smoothing, "rectangle", 10)),
    Case("one fused lasso from cold", IMAGE, cold_fused_lasso),
    Case("one fused lasso, cvxpy", IMAGE, cvxpy_fused_lasso, peer_of="one fused lasso from cold"),
]
