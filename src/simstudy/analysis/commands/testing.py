"""From subjects' data to a test at each feature, with the side information that is valid."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from simstudy import statistics
from simstudy.analysis._cautions import about_groups
from simstudy.analysis._errors import InputError, count, first_few
from simstudy.analysis._hypotheses import Lattice, Tests
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import Design, SubjectData, in_blocks
from simstudy.analysis.commands.covariates import overall_level
from simstudy.analysis.commands.model_covariates import null_model_level
from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._adjusted_lesion_tests import adjusted_lesion_tests
from simstudy.statistics._links import _compare as compare_links
from simstudy.statistics._tails import two_sided_p
from simstudy.statistics._two_sample import Moments, compare, moments

FEW_DEGREES = 9
UNBALANCED = 1.5  # the larger group over the smaller


class Tested(NamedTuple):
    """The tests, further columns of their results, and which of the data's features they are."""

    tests: Tests
    extra: dict[str, np.ndarray]
    kept: Bools


class _Statistics(NamedTuple):
    """One value for each feature. `untested` says why some have no statistic."""

    z: Floats
    aux: Floats | None
    covariates: dict[str, Floats]
    extra: dict[str, np.ndarray]
    untested: dict[str, Bools]


def tests_of(data: SubjectData, journal: Journal) -> Tested:
    """Test every feature. One without a statistic is set aside, but such a link has p = 1."""
    design = data.design
    if design.test == "logistic":
        return _lesion_tests(data, journal)
    journal.step(f"Testing {count(data.values.shape[1], 'feature')}")
    _note_design(design, len(data.values), journal)
    missing = sum(int(np.isnan(row).sum()) for row in data.values)
    journal.leave_out(missing, "value", "marked as missing", "each test uses the rest")
    by_moments = design.is_bare and not (data.nodes and design.test == "pooled")
    found = _two_groups(data) if by_moments else _linear_model(data, journal)
    tested = ~np.any([*found.untested.values()], axis=0)
    if data.nodes:
        _note_links(found, data, journal)
    else:
        _set_aside(found, data, journal)
    kept = np.ones_like(tested) if data.nodes else tested
    subjects = data.with_features(kept)
    if data.ordered and not data.lattice:
        subjects = replace(subjects, lattice=Lattice.of_mask(kept))
    tests = Tests(
        two_sided_p(found.z[kept]),
        found.z[kept],
        two_sided=True,
        aux=None if found.aux is None else found.aux[kept],
        covariates={name: values[kept] for name, values in found.covariates.items()},
        lattice=subjects.lattice,
        informative=tested if data.nodes else None,
        subjects=subjects,
        withheld={"aux": _why_no_auxiliary(data)} if found.aux is None else {},
    )
    return Tested(tests, {name: values[kept] for name, values in found.extra.items()}, kept)


def describe(data: SubjectData) -> dict[str, Any]:
    """Return what the summary says of the design."""
    design = data.design
    parts = {
        "groups": design.sizes,
        "subjects": len(data.values),
        "test": design.test,
        "predictor": None if design.groups else design.predictor_name,
        "adjusted_for": list(design.adjusted_for),
        "paired_by": design.paired_by,
    }
    return {name: value for name, value in parts.items() if value} | data.details


def _two_groups(data: SubjectData) -> _Statistics:
    first, second = pair = _group_moments(data)
    use_t = data.design.test != "normal"
    if data.nodes:
        stats = compare_links(first, second, use_t=use_t)
    else:
        stats = compare(first, second, pool=data.design.test == "pooled", use_t=use_t)
    too_few = np.minimum(first.size, second.size) < 2
    untested = {
        "with fewer than two values in a group": too_few,
        "with no variation in a group": ~stats.tested & ~too_few,
    }
    usable = stats.tested & ~too_few
    covariates = overall_level(first, second, usable) if usable.any() else {}
    return _Statistics(stats.z, stats.aux, covariates, _group_columns(data, *pair), untested)


def _linear_model(data: SubjectData, journal: Journal) -> _Statistics:
    design = data.design
    fit = statistics.linear_model(data.values, **design.keywords, robust=design.is_robust)
    extra = _group_columns(data, *_group_moments(data)) if design.groups else {}
    extra |= {"estimate": fit.estimate, "se": fit.se, "df": fit.df}
    incomplete = fit.size < len(data.values) // (1 if design.pairs is None else 2)
    if incomplete.any():
        extra["n"] = fit.size
    constant = np.fmin.reduce(data.values, axis=0) == np.fmax.reduce(data.values, axis=0)
    untested = {
        "with no variation": constant,
        "with too few values for the model": ~fit.tested & ~constant & incomplete,
        "that the model fits exactly": ~fit.tested & ~constant & ~incomplete,
    }
    if not fit.tested.any():
        return _Statistics(fit.z, None, {}, extra, untested)
    level = null_model_level(data.values, design, fit.tested)
    if level.variances_differ and not design.is_robust and _is_unbalanced(design):
        journal.warnings.append(
            "The subjects' variances change with what is tested, which can make least squares' "
            "p-values too small. Compare --test robust."
        )
    aux = None if _why_no_auxiliary(data) else level.aux
    return _Statistics(fit.z, aux, level.covariates, extra, untested)


def _is_unbalanced(design: Design) -> bool:
    sizes = design.sizes.values()
    return not sizes or max(sizes) >= UNBALANCED * min(sizes)


def _why_no_auxiliary(data: SubjectData) -> str:
    design = data.design
    if design.groups is None:
        return "the auxiliary statistic is a sum of two groups' means, and there are no groups"
    if design.pairs is not None:
        return (
            "with --paired the auxiliary statistic is not independent of the test, unless both "
            "members of a pair vary alike"
        )
    if design.is_robust:
        return (
            "with adjusting variables and unequal variances the auxiliary statistic is not "
            "independent of the test"
        )
    return ""


def _group_moments(data: SubjectData) -> tuple[Moments, Moments]:
    blocks = [
        [moments(block[own]) for own in data.design.members] for block in in_blocks(data.values)
    ]
    first, second = (
        Moments(*map(np.concatenate, zip(*group, strict=True)))
        for group in zip(*blocks, strict=True)
    )
    return first, second


def _group_columns(data: SubjectData, first: Moments, second: Moments) -> dict[str, np.ndarray]:
    """Return each group's mean and their difference, and its size if values are missing."""
    columns = {"mean_1": first.mean, "mean_2": second.mean, "difference": first.mean - second.mean}
    counts = [np.asarray(first.size), np.asarray(second.size)]
    if any((n < size).any() for n, size in zip(counts, data.design.sizes.values(), strict=True)):
        columns |= {"n_1": counts[0], "n_2": counts[1]}
    return columns


def _note_design(design: Design, subjects: int, journal: Journal) -> None:
    if design.groups:
        (one, nx), (other, ny) = design.sizes.items()
        journal.notes.append(
            f"Group 1 is {one!r} ({nx} subjects) and group 2 is {other!r} ({ny}); z is positive "
            "where group 1 has the greater mean."
        )
        journal.warnings += about_groups(design.sizes, design.test)
    elif design.predictor is None:
        journal.notes.append(f"The mean of {subjects} subjects was tested against 0.")
    else:
        journal.notes.append(
            f"The slope on {design.predictor_name!r} was tested in {subjects} subjects; z is "
            "positive where the values rise with it."
        )
    if design.pairs is not None:
        journal.notes.append(f"They form {subjects // 2} pairs, by {design.paired_by!r}.")
    if not design.is_bare:
        journal.notes.append(
            "The tests are heteroscedasticity-robust (HC2) t-tests of a linear model."
            if design.is_robust
            else "The tests are least-squares t-tests; --test robust lets the variances differ."
        )
    if not design.groups and subjects <= FEW_DEGREES:
        journal.warnings.append(f"With only {subjects} subjects, p-values lean on normality.")


def _set_aside(found: _Statistics, data: SubjectData, journal: Journal) -> None:
    if np.any([*found.untested.values()], axis=0).all():
        cause = "no feature has two or more differing values in each group"
        if not data.design.is_bare:
            cause = "no feature varies, beyond what the design fits exactly"
        raise InputError(data.source, cause)
    names, space = data.features, data.lattice and data.lattice.space
    for reason, left in found.untested.items():
        examples = first_few(names[j] for j in np.flatnonzero(left)) if names else ""
        journal.leave_out(left.sum(), space.site if space else "feature", reason, examples)


def _note_links(found: _Statistics, data: SubjectData, journal: Journal) -> None:
    untested = np.any([*found.untested.values()], axis=0)
    if untested.all():
        raise InputError(data.source, "no link varies between subjects")
    if untested.any():
        journal.notes.append(
            f"Counted with p = 1: {count(int(untested.sum()), 'link')} on which all subjects "
            "agree, or with too few values."
        )
    if exact := int(np.sum(found.untested.get("that the model fits exactly", 0))):
        journal.warnings.append(
            f"Counted with p = 1: {count(exact, 'link')} that the model fits exactly, which "
            "leaves no error to test against."
        )
    if separated := int(np.isinf(found.z).sum()):
        journal.warnings.append(
            f"Given p = 0: {count(separated, 'link')} with one value throughout one group and "
            "another throughout the other. In small groups that can be chance."
        )


def _lesion_tests(data: SubjectData, journal: Journal) -> Tested:
    design = data.design
    assert design.predictor is not None
    journal.step(f"Fitting {data.values.shape[1]:,} logistic regressions")
    if design.adjust is None:
        fits = statistics.lesion_tests(data.values, design.predictor)
    else:
        fits = adjusted_lesion_tests(data.values, design.predictor, design.adjust)
    if separated := int(fits.separated.sum()):
        predictors = "score and lesion size" if design.adjust is None else "the model's variables"
        journal.warnings.append(
            f"At {count(separated, 'voxel')} {predictors} predict damage perfectly, mostly because "
            "very few subjects have it. The test has no power there."
        )
    tests = Tests(
        fits.p if design.one_sided else two_sided_p(fits.z),
        fits.z,
        covariates={"standard error": fits.se},
        lattice=data.lattice,
        se=fits.se,
        prevalence=fits.prevalence,
        subjects=data,
    )
    extra: dict[str, np.ndarray] = {"prevalence": fits.prevalence, "separated": fits.separated}
    return Tested(tests, extra, np.ones(fits.z.size, dtype=bool))
