"""Compare two groups of networks, as a whole and link by link."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import Request, run_methods
from simstudy.analysis._recommendation import standing
from simstudy.analysis.commands.testing import describe, tests_of
from simstudy.analysis.inputs import InputOptions, read_subjects
from simstudy.analysis.output.findings import Findings
from simstudy.analysis.output.result import Analysis, conclude

USUAL = ("max_test", "algorithm1", "algorithm2")


def networks(
    file: Path | str,
    second: Path | str | None = None,
    *,
    labels: Path | str | None = None,
    group: str | None = None,
    compare: Sequence[str] = (),
    split: float | None = None,
    predictor: str | None = None,
    adjust: Sequence[str] = (),
    paired: str | None = None,
    average: str | None = None,
    where: Sequence[str] = (),
    missing: Sequence[str | float] = (),
    id_column: str | None = None,
    nodes: Path | str | None = None,
    drop_nodes: Sequence[str] = (),
    variable: str | None = None,
    triangle: Literal["upper", "lower", "upper-diagonal", "lower-diagonal"] | None = None,
    transform: Literal["fisher", "log1p"] | None = None,
    test: Literal["welch", "pooled", "normal", "robust"] = "welch",
    methods: Sequence[str] = (),
    alpha: float = 0.05,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
) -> Analysis:
    """Test whether two groups of undirected networks differ, and at which links.

    Every link above the diagonal counts as a test. One on which all subjects agree has p = 1.

    Parameters
    ----------
    file, second : path
        Both groups, or one each: symmetric matrices in a .npy or .mat file, with subjects along
        the first or last axis, a .npy array of subjects by links, or a folder with one matrix
        in each table.
    labels : path, optional
        Each subject's group: a list, a table or a design matrix. Needed with one file.
    group, compare, split, adjust, paired, average, where, missing, id_column
        As in :func:`groups`, for the columns of `labels`.
    predictor : str, optional
        Test each link's slope on this column of `labels`, in place of comparing groups.
    nodes : path, optional
        The nodes' names, one in each row.
    drop_nodes : sequence of str
        Nodes to leave out, by name or by number from 1.
    variable : str, optional
        The variable of a .mat file, if more than one has three axes.
    triangle : {"upper", "lower", "upper-diagonal", "lower-diagonal"}, optional
        Which triangle, row by row, an array of subjects by links holds, if its values do not show.
    transform : {"fisher", "log1p"}, optional
        Test Fisher's z of correlations, or log(1 + x) of counts.
    test : {"welch", "pooled", "normal", "robust"}
        As in :func:`groups`. The paper uses "normal".
    methods : sequence of str
        What to run beside BH. The default is the global ``max_test``, ``algorithm1``,
        ``algorithm2`` and ``mirror``.
    alpha, encoding, decimal, sheet, progress
        As in :func:`pvalues`.

    Returns
    -------
    Analysis

    Examples
    --------
    The first 5 of 20 nodes are linked more strongly in the patients.

    >>> import numpy as np
    >>> from simstudy import analysis
    >>> halves = np.random.default_rng(0).normal(size=(2, 30, 20, 20))
    >>> patients, controls = halves + halves.swapaxes(2, 3)
    >>> patients[:, :5, :5] += 3
    >>> np.save("patients.npy", patients)
    >>> np.save("controls.npy", controls)
    >>> analysis.networks("patients.npy", "controls.npy", methods=["bh"]).rejections["bh"]
    10
    """
    options = InputOptions.among(locals())
    request = Request.checked("networks", methods, alpha)
    with Journal(progress) as journal:
        data = read_subjects("networks", options, journal)
        tests, extra, _ = tests_of(data, journal)
        results = run_methods(tests, request, USUAL, data.source, journal)
        names = np.array(data.nodes, dtype=object)
        first, second_node = np.triu_indices(names.size, 1)
        identity = pd.DataFrame({"node_1": names[first], "node_2": names[second_node]})
        details = describe(data)
        if "max_test" in results:
            details["global_p_value"] = results["max_test"].fitted["p_value"]
        advice = standing(tests, results, request.alpha)
        findings = Findings(tests, results, request.alpha, extra, data.nodes, **advice)
        return conclude(findings, journal, identity, details=details)
