"""Multiple-testing procedures: arrays in, :class:`Discoveries` out.

A lattice is given by the shape of the array. Each procedure refuses NaN, p-values outside
[0, 1] and mismatched shapes with a ``ValueError``.
"""

from typing import TYPE_CHECKING

from simstudy.numerics.exports import on_first_use

__all__ = [
    "Discoveries",
    "adapt",
    "adaptive_bh",
    "adaptive_z",
    "aspu",
    "bh",
    "camt",
    "cars",
    "fdr_smoothing",
    "gap",
    "gap_laws",
    "ihw",
    "laws",
    "max_test",
    "mirror",
    "napa",
    "network_fdr",
    "network_gap",
    "sabha",
    "sample_splitting",
    "swfdr",
    "ten_percent_rule",
    "uncorrelated_screening",
    "wabh",
]

if TYPE_CHECKING:
    from simstudy.methods._adapt.procedure import adapt
    from simstudy.methods._adaptive_bh import adaptive_bh
    from simstudy.methods._adaptive_z import adaptive_z
    from simstudy.methods._aspu.procedure import aspu
    from simstudy.methods._bh import bh
    from simstudy.methods._camt.procedure import camt
    from simstudy.methods._cars.procedure import cars
    from simstudy.methods._discoveries import Discoveries
    from simstudy.methods._fdr_smoothing.procedure import fdr_smoothing
    from simstudy.methods._gap import gap
    from simstudy.methods._gap_laws import gap_laws
    from simstudy.methods._ihw.procedure import ihw
    from simstudy.methods._laws import laws
    from simstudy.methods._max_test import max_test
    from simstudy.methods._mirror.procedure import mirror
    from simstudy.methods._napa.procedure import napa
    from simstudy.methods._network_fdr import network_fdr
    from simstudy.methods._network_gap import network_gap
    from simstudy.methods._sabha import sabha
    from simstudy.methods._sample_splitting import sample_splitting
    from simstudy.methods._swfdr import swfdr
    from simstudy.methods._ten_percent_rule import ten_percent_rule
    from simstudy.methods._uncorrelated_screening import uncorrelated_screening
    from simstudy.methods._wabh.procedure import wabh
else:
    __getattr__ = on_first_use(
        __name__,
        __all__,
        {
            name: f"_{name}.procedure"
            for name in (
                "adapt",
                "aspu",
                "camt",
                "cars",
                "fdr_smoothing",
                "ihw",
                "mirror",
                "napa",
                "wabh",
            )
        }
        | {"Discoveries": "_discoveries"},
    )

    def __dir__() -> list[str]:
        return __all__
