"""From samples to the z-values, p-values and auxiliary statistics that the methods take."""

from typing import TYPE_CHECKING

from simstudy.numerics.exports import on_first_use

__all__ = [
    "LesionTests",
    "LinearTests",
    "TwoSample",
    "conditional_signal_rate",
    "lesion_tests",
    "linear_model",
    "link_statistics",
    "two_sample",
]

if TYPE_CHECKING:
    from simstudy.statistics._conditional_rate import conditional_signal_rate
    from simstudy.statistics._lesion_tests import LesionTests, lesion_tests
    from simstudy.statistics._linear_model import LinearTests, linear_model
    from simstudy.statistics._links import link_statistics
    from simstudy.statistics._two_sample import TwoSample, two_sample
else:
    __getattr__ = on_first_use(
        __name__,
        __all__,
        {
            "LesionTests": "_lesion_tests",
            "LinearTests": "_linear_model",
            "TwoSample": "_two_sample",
            "conditional_signal_rate": "_conditional_rate",
            "link_statistics": "_links",
        },
    )
