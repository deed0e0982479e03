"""What two tables share when each holds one group: their features."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simstudy.analysis._errors import count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.headers import plain_name
from simstudy.analysis.roles.identifiers import Names, are_whole_and_distinct
from simstudy.analysis.roles.sample_tables import SampleTable


def without_shared_columns(pair: Sequence[SampleTable]) -> list[SampleTable]:
    """Drop the columns with one name and the same values in both files: they are no subjects."""
    values = [samples.table.peek_all() for samples in pair]
    places = [{samples.table.names[j]: j for j in samples.used} for samples in pair]
    shared = [
        name
        for name in places[0]
        if name in places[1]
        if np.array_equal(
            np.sort(values[0][:, places[0][name]]),
            np.sort(values[1][:, places[1][name]]),
            equal_nan=True,
        )
    ]
    narrowed = []
    for samples, place, numbers in zip(pair, places, values, strict=True):
        dropped = [place[name] for name in shared]
        digits = np.array(dropped, int)[are_whole_and_distinct(numbers[:, dropped])]
        names = [Names.of_column(samples.table, j) for j in digits]
        narrowed.append(
            replace(
                samples,
                used=sorted(set(samples.used) - set(dropped), key=samples.used.index)
                if dropped
                else samples.used,
                skipped=sorted([*samples.skipped, *dropped]),
                row_names=sorted([*samples.row_names, *names], key=lambda own: own.is_index),
            )
        )
    return narrowed


def agreement(pair: Sequence[SampleTable]) -> int:
    """Rank how well the features agree: in their names, in their number alone, or not at all."""
    same_size = len({_features(samples) for samples in pair}) == 1
    names = [_proper(samples) or samples.feature_names for samples in pair]
    if pair[0].along == "columns":
        names = [_proper(samples) for samples in pair]
    if not names[0] or not names[1]:
        return int(same_size)
    one, other = ({plain_name(name) for name in own[0].values} for own in names)
    return 2 + same_size if 2 * len(one & other) > min(len(one), len(other)) else 0


def feature_order(pair: Sequence[SampleTable], journal: Journal) -> list[int]:
    """Return where each feature of the first table is in the second."""
    first, second = pair
    ours, theirs = _proper(first), _proper(second)
    if not ours or not theirs:
        ours, theirs = first.feature_names, second.feature_names
        if not ours or not theirs or ours[0].is_index != theirs[0].is_index:
            return _in_order(pair, journal)
        if first.along == "columns":
            return _in_order(pair, journal)
    readings = {
        tuple(order): one
        for one in ours
        for other in theirs
        if (order := _unique_order(one, other)) and not _both_count(one, other)
    }
    if len(readings) > 1:
        raise second.table.error(
            f"the columns {first_few(names.title for names in readings.values())} match its "
            f"features to those of {first.table.path} in different ways; choose with --id"
        )
    order = list(next(iter(readings))) if readings else _by_first_names(ours[0], theirs[0], pair)
    names = next(iter(readings.values()), ours[0])
    by = f"column {quote(names.title)}" if names.title else "the header"
    journal.notes.append(f"Features were matched by {by}: {first_few(names.values, 3)}.")
    return order


def _proper(samples: SampleTable) -> list[Names]:
    return [names for names in samples.feature_names if not names.is_index]


def _features(samples: SampleTable) -> int:
    return len(samples.used) if samples.along == "rows" else len(samples.table)


def _both_count(one: Names, other: Names) -> bool:
    """Tell whether two columns agree only because each counts its own rows."""
    size = len(one.values)
    counters = ([str(k + start) for k in range(size)] for start in (0, 1))
    return one.values == other.values and one.values in counters


def _unique_order(one: Names, other: Names) -> list[int] | None:
    for spell in (str, str.casefold):
        place = {spell(name): j for j, name in enumerate(other.values)}
        keys = [spell(name) for name in one.values]
        if len(keys) == len(place) == len(other.values) and set(keys) == set(place):
            return [place[key] for key in keys]
    return None


def _by_first_names(one: Names, other: Names, pair: Sequence[SampleTable]) -> list[int]:
    """Accept names that recur if they are in one order, and otherwise say what is wrong."""
    keys = [[name.casefold() for name in names.values] for names in (one, other)]
    if keys[0] == keys[1]:
        return list(range(len(keys[0])))
    for own, names in enumerate((one, other)):
        present = set(keys[1 - own])
        if absent := [name for name in names.values if name.casefold() not in present]:
            raise pair[1 - own].table.error(
                f"it lacks {count(len(absent), 'feature')} of {pair[own].table.path}: "
                f"{first_few(absent)}"
            )
    raise pair[1].table.error("features with the same name cannot be matched in another order")


def _in_order(pair: Sequence[SampleTable], journal: Journal) -> list[int]:
    first, second = pair
    if _features(first) != _features(second):
        raise second.table.error(
            f"{count(_features(second), 'feature')}, but {first.table.path} has {_features(first)}"
        )
    numbers = [[n.values for n in samples.feature_names if n.is_index] for samples in pair]
    for samples, own, other in zip(pair, numbers, numbers[::-1], strict=True):
        for values in own if samples.along == "columns" else ():
            if values not in other and (np.diff(np.array(values, float)) < 0).any():
                raise samples.table.error(
                    "its row numbers are out of order, and nothing else matches the features of "
                    "the two files; give both a column that names the features"
                )
    journal.notes.append("The features were taken to be in the same order in both files.")
    return list(range(_features(first)))
