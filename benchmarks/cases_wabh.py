"""The WABH paper: its Wald tests beside R and statsmodels, its methods, and a whole replicate."""

import itertools
import shutil
import subprocess
import time
import warnings
from functools import partial

import numpy as np
from scipy.special import logit, ndtr

from benchmarks.timing import Case, Unavailable
from simstudy import methods
from simstudy.engine.config.loading import load_study
from simstudy.engine.config.settings import load_settings
from simstudy.engine.run.replicate import Replicate
from simstudy.generators._contract import lattice_coords
from simstudy.generators._lesions import draw_cohort
from simstudy.statistics import lesion_tests

GLM_LOOP_IN_R = """
input <- file("stdin")
data <- matrix(scan(input, quiet = TRUE), nrow = 200, byrow = TRUE)
close(input)
y <- data[, 1]
x <- data[, -1]
size <- rowSums(x)
rest <- function(m) qlogis((size - x[, m]) / (ncol(x) - 1))
fit <- function(m) coef(summary(glm(x[, m] ~ y + rest(m), binomial)))
cat(sum(system.time(suppressWarnings(for (m in seq_len(ncol(x))) fit(m)))[1:2]))
"""


def cohort(copies=1):
    """Return subjects by the voxels that vary, and the scores, in the grid's middle setting."""
    drawn = draw_cohort(np.random.default_rng(1), 500, 0.5, 1.5, 5.0)
    lesions = drawn.lesions.reshape(200, -1)
    return np.tile(lesions[:, lesions.any(axis=0) & ~lesions.all(axis=0)], copies), drawn.score


def wald_tests(copies=1):
    return partial(lesion_tests, *cohort(copies))


def r_loop():
    if not shutil.which("Rscript"):
        raise Unavailable("R")
    lesions, score = cohort()
    table = " ".join(map(repr, np.column_stack([score, lesions]).ravel().tolist()))
    command = ["Rscript", "-e", GLM_LOOP_IN_R.strip().replace("\n", "; ")]
    return lambda: float(subprocess.check_output(command, input=table, text=True))


def statsmodels_loop():
    import statsmodels.api as sm

    lesions, score = cohort()
    sizes = lesions.sum(axis=1)

    def loop():
        with warnings.catch_warnings(action="ignore"):
            for x in lesions.T.astype(float):
                size = logit((sizes - x) / (lesions.shape[1] - 1))
                design = np.column_stack([np.ones(x.size), score, size])
                _ = sm.GLM(x, design, sm.families.Binomial()).fit().tvalues

    return loop


def whole_replicate():
    """Time the mean over 14 settings spread through the grid, data and Wald tests included."""
    study = load_study("wabh_grid", load_settings())
    scenarios, numbers = study.grid[::4], itertools.count()

    def run():
        start, number = time.process_time(), next(numbers)
        for scenario in scenarios:
            replicate = Replicate(study, scenario, number)
            for name, method in study.methods.items():
                if not method.added:
                    replicate.result(name)
        return (time.process_time() - start) / len(scenarios)

    return run


def method(name, copies=1):
    tests = lesion_tests(*cohort(copies))
    rng = np.random.default_rng(2)
    p = ndtr(-0.99 * tests.z - 0.14 * rng.standard_normal(tests.z.size))  # copies must not tie
    coords = lattice_coords((100 * copies, 100)).reshape(-1, 2)[: p.size]
    if name == "wabh":
        prior = methods.camt(p, coords, effect_covariates=tests.se).prior
        return partial(methods.wabh, p, tests.se, prior)
    return partial(getattr(methods, name), p, coords, effect_covariates=tests.se)


def whole_brain():
    """Balls of damage in 131 subjects, over as many voxels as a left hemisphere has at 1 mm."""
    rng = np.random.default_rng(3)
    coords = lattice_coords((74, 117, 95)).reshape(-1, 3)[:818_614]
    centres = rng.uniform(coords.min(axis=0), coords.max(axis=0), (131, 3))
    lesions = np.array(
        [((coords - c) ** 2).sum(axis=1) < rng.uniform(20, 50) ** 2 for c in centres]
    )
    critical = ((coords - (30, 40, 40)) ** 2).sum(axis=1) < 10**2
    score = 3 * lesions[:, critical].mean(axis=1) + rng.standard_normal(131)

    def run():
        tests = lesion_tests(lesions, score)
        p, se = tests.p[tests.tested], tests.se[tests.tested]
        methods.wabh(p, se, methods.camt(p, coords[tests.tested], effect_covariates=se).prior)

    return run


GRID, TEN_GRIDS = "200 x 10,000 voxels", "200 x 100,000 voxels"
CASES = [
    Case("WABH replicate, 15 methods", GRID, whole_replicate, target_seconds=0.35),
    Case("lesion_tests", GRID, wald_tests, target_seconds=0.04),
    Case("lesion_tests, R glm loop", GRID, r_loop, peer_of="lesion_tests"),
    Case("lesion_tests, statsmodels loop", GRID, statsmodels_loop, peer_of="lesion_tests"),
    Case("lesion_tests, ten times", TEN_GRIDS, partial(wald_tests, 10)),
    Case("lesion_tests, camt and wabh", "131 x 818,614 voxels", whole_brain, target_seconds=180),
]
for name in ("wabh", "camt", "adapt"):
    CASES.append(Case(name, "10,000 tests", partial(method, name)))
    CASES.append(Case(f"{name}, ten times", "100,000 tests", partial(method, name, 10)))
