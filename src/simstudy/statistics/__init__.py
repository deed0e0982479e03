"""From samples to the z-values, p-values and auxiliary statistics that the methods take."""

from typing import TYPE_CHECKING

from simstudy.numerics.exports import on_first_use

__all__ = ["LesionTests", "TwoSample", "lesion_tests", "link_statistics", "two_sample"]

if TYPE_CHECKING:
    from simstudy.statistics._lesion_tests import LesionTests, lesion_tests
    from simstudy.statistics._links import link_statistics
    from simstudy.statistics._two_sample import TwoSample, two_sample
else:
    __getattr__ = on_first_use(
        __name__,
        __all__,
        {"LesionTests": "_lesion_tests", "TwoSample": "_two_sample", "link_statistics": "_links"},
    )
