"""The files from which a rule in any language reads its data."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from simstudy.engine.config.calls import Call
from simstudy.engine.errors import UserError
from simstudy.engine.files import atomic
from simstudy.engine.run.blocks import Block
from simstudy.engine.run.replicate import Replicate

Arrays = dict[str, np.ndarray]


def write_tests(block: Block, path: Path) -> None:
    """Write a row for each replicate and test, with the method's inputs and without the truth.

    Inputs that do not fit such rows go to files of their own, in a folder beside `path`.
    """
    call, folder = block.methods[0].call, arrays_folder(path)
    folder.mkdir(parents=True, exist_ok=True)
    header: list[str] = []
    with atomic(path) as partial, partial.open("wb") as file:
        for number in block.replicates:
            replicate = Replicate(block.study, block.scenarios[0], number)
            columns, arrays = columns_of(call, replicate, folder)
            if header and list(columns) != header:
                raise UserError(
                    f"method {call.name!r}: the inputs of {replicate} need other columns than "
                    "those before it; set block_size=1 to give each replicate its own file"
                )
            csv.write_csv(pa.table(columns), file, csv.WriteOptions(include_header=not header))
            header = list(columns)
            for name, array in arrays.items():
                _write_array(array, Path(name))


def arrays_folder(tests: Path) -> Path:
    """Return the folder for the arrays that a file of tests names."""
    return tests.with_name(f"{tests.name.removesuffix('.tests.csv')}.arrays")


def columns_of(call: Call, replicate: Replicate, folder: Path) -> tuple[Arrays, Arrays]:
    """Return a replicate's columns, and by path the arrays that these name."""
    values = {name: replicate.input(name) for name in call.inputs}
    inputs: dict[str, Any] = _one_value_a_test(values)
    arrays: Arrays = {}
    count = _common_size(inputs)
    truth = replicate.truth if replicate.study.hypothesis == "each" else None
    if count is None or (truth is not None and count != truth.size):
        inputs, arrays = _in_files(values, folder / str(replicate.number))
        count = _count_of_tests(replicate, arrays)

    columns: dict[str, Any] = {"replicate": replicate.number, "alpha": replicate.scenario.alpha}
    for name, option in call.options_at(replicate.scenario.values).items():
        is_text = isinstance(option, list) and np.shape(option) != (count,)
        columns[name] = " ".join(map(str, np.ravel(option))) if is_text else option
    columns |= inputs
    if "rng" in call.supplied:
        columns["seed"] = replicate.seed_for(call.name)
    return {name: np.broadcast_to(_array(value), count) for name, value in columns.items()}, arrays


def _one_value_a_test(values: dict[str, Any]) -> Arrays:
    columns: Arrays = {}
    for name, value in values.items():
        if name == "samples":
            for letter, group in zip("xy", value, strict=True):
                columns |= {f"{letter}{i}": row.ravel() for i, row in enumerate(_array(group), 1)}
        elif name == "coords":
            axes = np.moveaxis(_array(value), -1, 0)
            columns |= {f"s{i}": axis.ravel() for i, axis in enumerate(axes, 1)}
        else:
            columns[name] = _array(value).ravel()
    return columns


def _common_size(columns: Arrays) -> int | None:
    sizes = {len(column) for column in columns.values()} - {1}
    return None if len(sizes) > 1 else max(sizes, default=1)


def _in_files(values: dict[str, Any], folder: Path) -> tuple[dict[str, Any], Arrays]:
    """Return columns that hold each single number, and the path of each array."""
    named: Arrays = {}
    for name, value in values.items():
        parts = zip("xy", value, strict=True) if name == "samples" else [(name, value)]
        named |= {key: _array(part) for key, part in parts}
    columns: dict[str, Any] = {}
    arrays = {}
    for position, (name, array) in enumerate(named.items(), 1):
        if array.ndim == 0:
            columns[name] = array
            continue
        columns[name] = f"{folder}_{position}.csv"  # by name, X and x would clash on macOS
        arrays[columns[name]] = array
        if array.ndim > 2:
            columns[f"{name}_shape"] = " ".join(map(str, array.shape))
    return columns, arrays


def _count_of_tests(replicate: Replicate, arrays: Arrays) -> int:
    """Return the size of the truth. Real data have one test a p-value, or a matrix's column."""
    if replicate.truth is not None:
        return replicate.truth.size
    for name in ("p", "z"):
        if name in replicate.study.generator.provides:
            return np.size(replicate.input(name))
    return max(arrays.values(), key=np.ndim).shape[-1]


def _write_array(array: np.ndarray, path: Path) -> None:
    """Write a line for each position on the first axis, with no header."""
    matrix = array.reshape(len(array), np.prod(array.shape[1:], dtype=int))
    table = pa.table({str(j): column for j, column in enumerate(matrix.T)})
    csv.write_csv(table, path, csv.WriteOptions(include_header=False))


def _array(value: Any) -> np.ndarray:
    array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
    return array.astype(np.int8) if array.dtype == bool else array
