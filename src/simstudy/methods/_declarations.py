"""What there is to know of each built-in method, apart from its code.

The names in :mod:`simstudy.methods`, the catalogue of the studies, ``simstudy list``, ``analyze``,
``rehearse`` and the table in the docs all follow from these declarations. The command line's help
reads them, so this module imports nothing heavy.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

DataKind = Literal["pvalues", "groups", "regression", "networks", "lesions"]

ANY_DATA: tuple[DataKind, ...] = ("pvalues", "groups", "regression", "networks", "lesions")
MAPS_AND_TABLES: tuple[DataKind, ...] = ("pvalues", "groups", "regression")


@dataclass(frozen=True)
class Declaration:
    """One method.

    Attributes
    ----------
    name, label
        What configs and ``--method`` call it, and what figures do.
    function
        Its public function, as ``module:name`` within :mod:`simstudy.methods`.
    inputs
        The function's arguments that hold data, and "lattice" if their shape matters.
    suits
        The commands of ``simstudy analyze`` that offer it.
    guarantee
        When its error rate holds, in a phrase.
    holds_under_dependence
        It was measured to hold its level on correlated noise. Any other method is exploratory.
    asymptotic
        It needs many tests and many signals, and does not say so in its own notes.
    self_weighting
        A p-value helps to set its own weight, so noise alone gives discoveries.
    worst_published_fdr
        The largest FDR at level 0.05 in the simulations of the WABH paper, if far above it.
    constant_prior, only_selects
        Its prior is one number, or its weights only keep or drop a test: not worth a map.
    added
        It is in none of the papers, so their claims and measures are not about it.
    in_studies, study_inputs
        What studies call instead of `function`, and the arguments that they feed from an input
        of another name.
    """

    name: str
    label: str
    function: str
    inputs: tuple[str, ...]
    suits: tuple[DataKind, ...]
    guarantee: str
    holds_under_dependence: bool = False
    asymptotic: bool = False
    self_weighting: bool = False
    worst_published_fdr: float | None = None
    constant_prior: bool = False
    only_selects: bool = False
    added: bool = False
    in_studies: str | None = None
    study_inputs: Mapping[str, str] = field(default_factory=dict)

    @property
    def module(self) -> str:
        """The module of its public function, within :mod:`simstudy.methods`."""
        return self.function.partition(":")[0]

    @property
    def public_name(self) -> str:
        """Its name in :mod:`simstudy.methods`."""
        return self.function.partition(":")[2]


_MANY_SIGNALS = "In the limit of many tests and many signals, under weak dependence"

_DECLARED = (
    Declaration(
        "bh",
        "BH",
        "_bh:bh",
        inputs=("p",),
        suits=ANY_DATA,
        guarantee="For any number of independent or positively dependent tests",
        holds_under_dependence=True,
    ),
    Declaration(
        "neighbour_bh",
        "Neighbour BH",
        "_neighbour_bh.procedure:neighbour_bh",
        inputs=("samples",),
        suits=("groups", "regression", "networks", "lesions"),
        guarantee="With no effect, for exchangeable subjects; with effects, as measured",
        holds_under_dependence=True,
        added=True,
    ),
    Declaration(
        "mirror",
        "mirror",
        "_mirror.procedure:mirror",
        inputs=("p",),
        suits=ANY_DATA,
        guarantee="For any number of tests whose null p-values are independent",
        added=True,
    ),
    Declaration(
        "adaptive_bh",
        "Adaptive BH",
        "_adaptive_bh:adaptive_bh",
        inputs=("p",),
        suits=(*MAPS_AND_TABLES, "lesions"),
        guarantee="In the limit of many tests, under weak dependence",
    ),
    Declaration(
        "adaptive_z",
        "Adaptive z",
        "_adaptive_z:adaptive_z",
        inputs=("z",),
        suits=MAPS_AND_TABLES,
        guarantee="In the limit of many independent tests and many signals",
        asymptotic=True,
        constant_prior=True,
        in_studies="_adaptive_z:adaptive_z_from_fit",
    ),
    Declaration(
        "laws",
        "LAWS.DD",
        "_laws:laws",
        inputs=("p", "lattice"),
        suits=(*MAPS_AND_TABLES, "lesions"),
        guarantee=_MANY_SIGNALS,
        asymptotic=True,
        self_weighting=True,
    ),
    Declaration(
        "sabha",
        "SABHA.DD",
        "_sabha:sabha",
        inputs=("p", "lattice"),
        suits=MAPS_AND_TABLES,
        guarantee=_MANY_SIGNALS,
        asymptotic=True,
    ),
    Declaration(
        "fdr_smoothing",
        "FDR smoothing",
        "_fdr_smoothing.procedure:fdr_smoothing",
        inputs=("z", "lattice"),
        suits=MAPS_AND_TABLES,
        guarantee="None, unless its fitted model is the true one",
        asymptotic=True,
    ),
    Declaration(
        "napa",
        "NAPA",
        "_napa.procedure:napa",
        inputs=("p", "aux", "lattice"),
        suits=("groups",),
        guarantee=_MANY_SIGNALS,
        asymptotic=True,
        self_weighting=True,
    ),
    Declaration(
        "gap",
        "GAP",
        "_gap:gap",
        inputs=("p", "aux"),
        suits=("groups",),
        guarantee=_MANY_SIGNALS,
        asymptotic=True,
        self_weighting=True,
    ),
    Declaration(
        "gap_laws",
        "GAP+LAWS",
        "_gap_laws:gap_laws",
        inputs=("p", "aux", "lattice"),
        suits=("groups",),
        guarantee="None: it is a baseline of the NAPA paper",
        asymptotic=True,
        self_weighting=True,
    ),
    Declaration(
        "cars",
        "CARS",
        "_cars.procedure:cars",
        inputs=("z", "aux"),
        suits=("groups",),
        guarantee="In the limit of many independent tests, many signals and large groups",
        in_studies="_cars.procedure:cars_from_fit",
    ),
    Declaration(
        "cars_package",
        "CARS (package)",
        "_cars.package:cars_package",
        inputs=("x", "y"),
        suits=(),
        guarantee="In the limit of many independent tests, many signals and large groups",
        in_studies="_cars.package:cars_package_from_moments",
    ),
    Declaration(
        "uncorrelated_screening",
        "Uncorrelated screening",
        "_uncorrelated_screening:uncorrelated_screening",
        inputs=("p", "aux"),
        suits=(),
        guarantee=_MANY_SIGNALS,
    ),
    Declaration(
        "sample_splitting",
        "Sample splitting",
        "_sample_splitting:sample_splitting",
        inputs=("x", "y"),
        suits=(),
        guarantee="As BH, for normal data with equal variances",
        in_studies="_sample_splitting:sample_splitting_on_samples",
    ),
    Declaration(
        "ihw",
        "IHW",
        "_ihw.procedure:ihw",
        inputs=("p", "covariate"),
        suits=("pvalues",),
        guarantee="For independent tests whose null p-values do not depend on the covariate",
        study_inputs={"covariate": "se"},
    ),
    Declaration(
        "adapt",
        "AdaPT",
        "_adapt.procedure:adapt",
        inputs=("p", "covariates"),
        suits=("pvalues",),
        guarantee="For any number of tests whose null p-values are independent",
        study_inputs={"covariates": "coords"},
    ),
    Declaration(
        "camt",
        "CAMT",
        "_camt.procedure:camt",
        inputs=("p", "covariates"),
        suits=("pvalues", "lesions"),
        guarantee=_MANY_SIGNALS,
        asymptotic=True,
        worst_published_fdr=0.58,
        study_inputs={"covariates": "coords"},
    ),
    Declaration(
        "swfdr",
        "swfdr",
        "_swfdr:swfdr",
        inputs=("p", "covariates"),
        suits=("pvalues",),
        guarantee=_MANY_SIGNALS,
        asymptotic=True,
        worst_published_fdr=0.20,
        study_inputs={"covariates": "coords"},
    ),
    Declaration(
        "wabh",
        "WABH",
        "_wabh.procedure:wabh",
        inputs=("p", "se", "prior"),
        suits=("lesions",),
        guarantee="In the limit of many tests, if the prior is not fitted to the same p-values",
        asymptotic=True,
        in_studies="_wabh.variants:wabh_from_fit",
        study_inputs={"fit": "camt_fit"},
    ),
    Declaration(
        "ten_percent_rule",
        "10% rule",
        "_ten_percent_rule:ten_percent_rule",
        inputs=("p", "prevalence"),
        suits=("lesions",),
        guarantee="As BH, of which it is a case",
        holds_under_dependence=True,
        only_selects=True,
    ),
    Declaration(
        "max_test",
        "Max test",
        "_max_test:max_test",
        inputs=("z",),
        suits=("networks",),
        guarantee="A global test, for many links and large groups, under weak dependence",
        in_studies="_max_test:max_test_on_samples",
    ),
    Declaration(
        "aspu",
        "aSPU",
        "_aspu.procedure:aspu",
        inputs=("x", "y"),
        suits=(),
        guarantee="A global test, for exchangeable subjects",
        in_studies="_aspu.procedure:aspu_on_samples",
    ),
    Declaration(
        "algorithm1",
        "Algorithm 1",
        "_network_fdr:network_fdr",
        inputs=("z",),
        suits=("networks",),
        guarantee="In the limit of many links, if some differ strongly",
    ),
    Declaration(
        "algorithm2",
        "Algorithm 2",
        "_network_gap:network_gap",
        inputs=("z", "aux"),
        suits=("networks",),
        guarantee=_MANY_SIGNALS,
        asymptotic=True,
        self_weighting=True,
    ),
)

DECLARATIONS = {method.name: method for method in _DECLARED}
HOMES = {"Discoveries": "_discoveries"} | {m.public_name: m.module for m in _DECLARED}


def suited_to(kind: str) -> tuple[str, ...]:
    """Return the methods that a command of ``simstudy analyze`` offers."""
    return tuple(method.name for method in _DECLARED if kind in method.suits)


def needing(*inputs: str) -> tuple[str, ...]:
    """Return the methods that need any of these inputs."""
    return tuple(method.name for method in _DECLARED if set(inputs) & set(method.inputs))
