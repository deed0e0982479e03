"""Read the input of ``networks`` as subjects by links."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError, check_choice, count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import SubjectData
from simstudy.analysis.inputs.designs import select
from simstudy.analysis.inputs.missing_codes import describe, refuse_codes, suspected_code
from simstudy.analysis.inputs.options import NONE, InputOptions
from simstudy.analysis.inputs.repeats import check_repeats
from simstudy.analysis.inputs.rosters import read_labels, roster_of, subjects_of
from simstudy.analysis.inputs.scales import transformed
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.matrices import Matrices, open_matrices, read_links, read_node_names
from simstudy.numerics.arrays import Ints


def read_networks(options: InputOptions, journal: Journal) -> SubjectData:
    """Read the links above the diagonal, with two groups unless a predictor is named."""
    check_choice("--transform", options.transform, ("fisher", "log1p", NONE))
    paths = options.open_files(journal)
    labels = read_labels(options, journal)
    nodes = journal.open(options.nodes) if options.nodes else None
    form = replace(options.form, missing=options.codes)
    opened = [
        open_matrices(path, options.variable, options.triangle, form, journal) for path in paths
    ]
    stacks = [matrices.stack for matrices in opened]
    stacks[0].space.check_same(stacks[-1].space)
    roster = roster_of([subjects_of(stack) for stack in stacks], labels, options, journal)
    selection = select(roster, options, journal, grouped=options.predictor is None)
    names = _node_names(opened, nodes, options.form, journal)
    kept = _kept_nodes(names, options.drop_nodes, paths[0])

    # The reader names the place of a value that a transform cannot take.
    fisher = "fisher" if options.transform == "fisher" else None
    links = np.concatenate([read_links(stack, kept, fisher, journal) for stack in stacks])
    links = links[selection.rows]
    if options.asks_about_codes:
        refuse_codes(links, paths[0])
        if suspected_code(links, also=[0]) == 0:  # which is also how an absent link is written
            journal.warnings.append(f"{describe(links, 0)}. The zeros were tested as values.")
    _warn_of_empty_matrices(links, [roster.called[i] for i in selection.rows], journal)
    check_repeats(links, roster, selection, options, journal)
    links = selection.averaged(links if fisher else transformed(links, options.transform, paths[0]))
    with np.errstate(over="ignore"):
        single = links.astype(np.float32)
    uses = Counter(names)  # an atlas may give several nodes one name
    return SubjectData(
        paths[0],
        single if np.array_equal(single, links, equal_nan=True) else links,
        selection.design,
        nodes=[names[k] if uses[names[k]] == 1 else f"{names[k]} ({k + 1})" for k in kept],
    )


def _warn_of_empty_matrices(links: np.ndarray, called: list[str], journal: Journal) -> None:
    if empty := [name for name, row in zip(called, links, strict=True) if not row.any()]:
        journal.warnings.append(
            f"Every link is 0 in {count(len(empty), 'subject')}: {first_few(empty)}. If that "
            "marks a failed scan, give NA as the group."
        )


def _node_names(
    opened: list[Matrices], file: Path | None, form: TableFormat, journal: Journal
) -> list[str]:
    first, last = opened[0], opened[-1]
    if first.nodes and last.nodes and first.nodes != last.nodes:
        raise InputError(
            last.stack.path, f"its nodes are not those of {first.stack.path}, in order"
        )
    size = first.stack.space.shape[0]
    if file:
        names, own = read_node_names(file, size, form, journal), first.nodes or last.nodes
        if own and own != names and sorted(own) == sorted(names):
            cause = "it lists the nodes in another order than the matrices do; leave out --nodes"
            raise InputError(file, cause)
        return names
    return first.nodes or last.nodes or [str(node + 1) for node in range(size)]


def _kept_nodes(names: list[str], dropped: Sequence[str], path: Path) -> Ints:
    keep = np.ones(len(names), dtype=bool)
    for node in dropped:
        if node in names:
            keep &= np.array(names) != node
        elif node.isdecimal() and 1 <= int(node) <= len(names):
            keep[int(node) - 1] = False
        else:
            cause = f"{quote(node)} is neither a node's name nor a number from 1 to {len(names)}"
            raise InputError("--drop-nodes", cause)
    if keep.sum() < 2:
        raise InputError(path, "a network needs at least two nodes")
    return np.flatnonzero(keep)
