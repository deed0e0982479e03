"""Simulation studies of false discovery rate methods that use side information.

The public interface is what ``__all__`` lists in :mod:`simstudy.methods`,
:mod:`simstudy.statistics`, :mod:`simstudy.generators`, :mod:`simstudy.analysis` and
:mod:`simstudy.testing`. Everything else is private and may change.
"""

__version__ = "0.1.0"
