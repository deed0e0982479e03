# Written by `make method-index`.
# ruff: noqa: E501, I001
# fmt: off
from simstudy.methods._adapt.procedure import adapt as adapt
from simstudy.methods._adaptive_bh import adaptive_bh as adaptive_bh
from simstudy.methods._adaptive_z import adaptive_z as adaptive_z
from simstudy.methods._aspu.procedure import aspu as aspu
from simstudy.methods._bh import bh as bh
from simstudy.methods._camt.procedure import camt as camt
from simstudy.methods._cars.package import cars_package as cars_package
from simstudy.methods._cars.procedure import cars as cars
from simstudy.methods._discoveries import Discoveries as Discoveries
from simstudy.methods._fdr_smoothing.procedure import fdr_smoothing as fdr_smoothing
from simstudy.methods._gap import gap as gap
from simstudy.methods._gap_laws import gap_laws as gap_laws
from simstudy.methods._ihw.procedure import ihw as ihw
from simstudy.methods._laws import laws as laws
from simstudy.methods._max_test import max_test as max_test
from simstudy.methods._mirror.procedure import mirror as mirror
from simstudy.methods._napa.procedure import napa as napa
from simstudy.methods._neighbour_bh.procedure import neighbour_bh as neighbour_bh
from simstudy.methods._network_fdr import network_fdr as network_fdr
from simstudy.methods._network_gap import network_gap as network_gap
from simstudy.methods._sabha import sabha as sabha
from simstudy.methods._sample_splitting import sample_splitting as sample_splitting
from simstudy.methods._swfdr import swfdr as swfdr
from simstudy.methods._ten_percent_rule import ten_percent_rule as ten_percent_rule
from simstudy.methods._uncorrelated_screening import uncorrelated_screening as uncorrelated_screening
from simstudy.methods._wabh.procedure import wabh as wabh

__all__ = ['Discoveries', 'adapt', 'adaptive_bh', 'adaptive_z', 'aspu', 'bh', 'camt', 'cars', 'cars_package', 'fdr_smoothing', 'gap', 'gap_laws', 'ihw', 'laws', 'max_test', 'mirror', 'napa', 'neighbour_bh', 'network_fdr', 'network_gap', 'sabha', 'sample_splitting', 'swfdr', 'ten_percent_rule', 'uncorrelated_screening', 'wabh']
