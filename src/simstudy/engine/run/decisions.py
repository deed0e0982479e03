"""Read the decisions and estimates that a rule wrote, and score them."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from simstudy.engine.errors import UserError
from simstudy.engine.run.blocks import Block
from simstudy.engine.run.exchange import columns_of
from simstudy.engine.run.replicate import Replicate
from simstudy.engine.run.rows import Row, scored_row
from simstudy.methods import Discoveries

_SPELLINGS = {"1": 1.0, "1.0": 1.0, "true": 1.0, "0": 0.0, "0.0": 0.0, "false": 0.0}
_RESERVED = ("rejected", "seconds", "error", "note")
_FIELDS = ("statistic", "weights", "prior")


class _Estimates(np.ndarray):
    """A column of estimates. A file cannot say whether a repeated number is one, or one a test."""

    def __float__(self) -> float:
        distinct = np.unique(np.asarray(self))
        if len(distinct) != 1:
            raise TypeError("this estimate differs between the tests, so it is no single number")
        return float(distinct[0])

    def __bool__(self) -> bool:
        return bool(float(self))


def score_decisions(block: Block, path: Path) -> list[Row]:
    """Return the rows of a block from the decisions that its rule wrote."""
    (scenario,), (method,) = block.scenarios, block.methods
    decisions = _read_decisions(path, method.name)
    rows, expected = [], 0
    echoed = defaultdict(list)
    for number in block.replicates:
        replicate = Replicate(block.study, scenario, number)
        tests, _ = columns_of(method.call, replicate, Path())
        for name in tests.keys() & set(decisions):
            echoed[name].append(tests[name])
        start, expected = expected, expected + len(tests["replicate"])
        if expected <= len(decisions):
            rows.append(_row(block, replicate, decisions.iloc[start:expected]))
    if len(decisions) != expected:
        raise UserError(
            f"method {method.name!r} wrote {len(decisions):,} rows of decisions for "
            f"{expected:,} rows of tests ({path})"
        )
    for name, parts in echoed.items():
        if _is_shuffled(decisions[name].to_numpy(), np.concatenate(parts)):
            raise UserError(
                f"method {method.name!r} wrote its decisions in another order than the tests, as "
                f"its column {name!r} shows ({path})"
            )
    return rows


def _row(block: Block, replicate: Replicate, part: pd.DataFrame) -> Row:
    (method,), seconds = block.methods, part["seconds"].max()
    row = {"task": block.study.task(replicate.scenario, method), "replicate": replicate.number}
    if part["error"].notna().any():
        row["error"] = part["error"].dropna().iloc[0]
    elif part["rejected"].isna().any():
        row["error"] = "a decision is missing, or is neither 0 nor 1"
    else:
        row = scored_row(replicate, method, _result(replicate, part))
    return row | {"seconds": seconds, "cost": 0.0 if np.isnan(seconds) else seconds}


def _result(replicate: Replicate, part: pd.DataFrame) -> Discoveries:
    """Return a replicate's rows as a Python method would: arrays shaped like the tests."""
    shape = replicate.shape() or (len(part),)
    rejected = part["rejected"].to_numpy(bool).reshape(shape)
    fitted: dict[str, Any] = {
        name: np.array(part[name]).reshape(shape).view(_Estimates)
        for name in part
        if name not in _RESERVED
    }
    thresholds = np.unique(fitted.get("threshold", []))
    return Discoveries(
        np.asarray(rejected.any()) if replicate.study.hypothesis == "global" else rejected,
        threshold=float(thresholds[0]) if len(thresholds) == 1 else None,
        fitted=fitted,
        notes=tuple(part["note"].dropna().unique()),
        **{name: np.asarray(fitted[name]) for name in _FIELDS if name in fitted},
    )


def _read_decisions(path: Path, method: str) -> pd.DataFrame:
    """Return the reserved columns, and those of the others that hold numbers."""
    try:
        frame = pd.read_csv(path, dtype=str, skip_blank_lines=False, encoding_errors="replace")
    except ValueError as error:
        raise UserError(f"method {method!r} wrote no readable CSV to {path}: {error}") from None
    frame.columns = [n.lower() if n.lower() in _RESERVED else n for n in frame.columns.str.strip()]
    if "rejected" not in frame:
        raise UserError(f"method {method!r} wrote no column 'rejected' to {path}")
    numbers = {name: _numbers(frame[name]) for name in frame if name not in _RESERVED}
    reserved = frame.reindex(columns=_RESERVED)
    reserved["rejected"] = reserved["rejected"].str.strip().str.lower().map(_SPELLINGS)
    reserved["seconds"] = pd.to_numeric(reserved["seconds"], errors="coerce")
    return pd.DataFrame({**reserved, **{k: v for k, v in numbers.items() if v is not None}})


def _numbers(column: pd.Series) -> pd.Series | None:
    text = column.str.strip().str.lower().replace({"true": "1", "false": "0", "na": "nan"})
    try:
        return text.astype(float)
    except ValueError:
        return None


def _is_shuffled(written: np.ndarray, given: np.ndarray) -> bool:
    """Tell whether a column has the values that the rule was given, in another order."""

    def same(first: np.ndarray, second: np.ndarray) -> bool:
        return np.allclose(first, second, rtol=1e-3, atol=0, equal_nan=True)  # it may round

    are_numbers = written.dtype.kind == "f" and given.dtype.kind in "iuf"
    if are_numbers and given.dtype.kind != "f":
        return np.array_equal(np.sort(written), np.sort(given)) and (written != given).any()
    return are_numbers and same(np.sort(written), np.sort(given)) and not same(written, given)
