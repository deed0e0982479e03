"""The analysis that ``groups`` and ``regression`` share, once their input is read."""

from dataclasses import replace

import pandas as pd

from simstudy.analysis._hypotheses import Lattice
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import NEED_LATTICE, Request, run_methods
from simstudy.analysis._recommendation import standing
from simstudy.analysis._subject_data import SubjectData
from simstudy.analysis.commands.testing import describe, tests_of
from simstudy.analysis.output.findings import Findings, voxel_table
from simstudy.analysis.output.result import Analysis, conclude


def analyse_features(data: SubjectData, request: Request, journal: Journal) -> Analysis:
    """Test a table, images or surfaces, and run the methods."""
    tests, extra, tested = tests_of(data, journal)
    spatial = request.among(NEED_LATTICE)
    if spatial and not tests.lattice:
        journal.warnings.append(
            f"{spatial} needs locations, so the features were taken to lie in order along a line. "
            "If they do, say so with --ordered."
        )
        tests = replace(tests, lattice=Lattice.of_mask(tested))
    results = run_methods(tests, request, (), data.source, journal)
    advice = standing(tests, results, request.alpha)
    findings = Findings(tests, results, request.alpha, extra, **advice)
    if tests.lattice and tests.lattice.space:
        return conclude(findings, journal, voxel_table(tests.lattice), details=describe(data))
    identity = pd.DataFrame({"feature": data.features})
    return conclude(findings, journal, identity, tested, describe(data))
