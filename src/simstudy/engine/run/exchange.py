"""The two CSV files through which a rule in any language acts as a method."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from simstudy.engine.errors import UserError
from simstudy.engine.files import atomic
from simstudy.engine.run.blocks import Block
from simstudy.engine.run.replicate import Replicate
from simstudy.engine.run.rows import Row
from simstudy.engine.run.scoring import outcome

_SPELLINGS = {"1": 1.0, "1.0": 1.0, "true": 1.0, "0": 0.0, "0.0": 0.0, "false": 0.0}


def write_tests(block: Block, path: Path) -> None:
    """Write a row for each replicate and test, with the method's inputs and without the truth."""
    with atomic(path) as partial, partial.open("wb") as file:
        for replicate in _replicates(block):
            header = replicate.number == block.replicates[0]
            table = pa.table(_columns(block, replicate))
            csv.write_csv(table, file, csv.WriteOptions(include_header=header))


def score_decisions(block: Block, path: Path) -> Iterator[Row]:
    """Yield the rows of a block from the decisions that its rule wrote."""
    (scenario,), (method,) = block.scenarios, block.methods
    decisions = _read_decisions(path, method.name)
    outcomes = [
        (r.number, r.hypotheses, len(_columns(block, r)["replicate"])) for r in _replicates(block)
    ]
    expected = sum(size for _, _, size in outcomes)
    if len(decisions) != expected:
        raise UserError(
            f"method {method.name!r} wrote {len(decisions):,} rows of decisions for "
            f"{expected:,} rows of tests ({path})"
        )
    start = 0
    for number, truth, size in outcomes:
        part = decisions.iloc[start : start + size]
        start += size
        seconds = part["seconds"].max()
        row = {"task": block.study.task(scenario, method), "replicate": number}
        row |= {"seconds": seconds, "cost": 0.0 if np.isnan(seconds) else seconds}
        if part["error"].notna().any():
            yield row | {"error": part["error"].dropna().iloc[0]}
        elif part["rejected"].isna().any():
            yield row | {"error": "a decision is missing, or is neither 0 nor 1"}
        else:
            rejected = part["rejected"].to_numpy(bool)
            if block.study.hypothesis == "global":
                rejected = np.asarray(rejected.any())
            yield row | outcome(rejected if truth is None else rejected.reshape(truth.shape), truth)


def _replicates(block: Block) -> Iterator[Replicate]:
    return (Replicate(block.study, block.scenarios[0], number) for number in block.replicates)


def _columns(block: Block, replicate: Replicate) -> dict[str, Any]:
    call = block.methods[0].call
    inputs: dict[str, Any] = {}
    for name in call.inputs:
        value = replicate.input(name)
        if name == "samples":
            for letter, group in zip("xy", value, strict=True):
                inputs |= {f"{letter}{i}": np.ravel(row) for i, row in enumerate(group, 1)}
        elif name == "coords":
            inputs |= {f"s{i}": axis.ravel() for i, axis in enumerate(np.moveaxis(value, -1, 0), 1)}
        else:
            inputs[name] = np.ravel(value)
    constants = {"replicate": replicate.number, "alpha": replicate.scenario.alpha}
    constants |= call.options_at(replicate.scenario.values)
    try:
        arrays = np.broadcast_arrays(*constants.values(), *inputs.values())
    except ValueError:
        raise UserError(
            f"method {call.name!r}: a rule gets one value a test, but its inputs and options "
            "differ in size"
        ) from None
    return {
        name: array.astype(np.int8 if array.dtype == bool else array.dtype)
        for name, array in zip([*constants, *inputs], arrays, strict=True)
    }


def _read_decisions(path: Path, method: str) -> pd.DataFrame:
    try:
        frame = pd.read_csv(path, dtype=str, skip_blank_lines=False, encoding_errors="replace")
    except ValueError as error:
        raise UserError(f"method {method!r} wrote no readable CSV to {path}: {error}") from None
    frame.columns = frame.columns.str.strip().str.lower()
    if "rejected" not in frame:
        raise UserError(f"method {method!r} wrote no column 'rejected' to {path}")
    frame = frame.reindex(columns=["rejected", "seconds", "error"])
    return frame.assign(
        rejected=frame["rejected"].str.strip().str.lower().map(_SPELLINGS),
        seconds=pd.to_numeric(frame["seconds"], errors="coerce"),
    )
