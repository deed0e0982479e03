"""Compare two groups of networks, as a whole and link by link."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from simstudy import statistics
from simstudy.analysis._cautions import about_groups
from simstudy.analysis._errors import InputError, check_choice, count, quote
from simstudy.analysis._hypotheses import Tests
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import Request, listed, run_methods
from simstudy.analysis.commands.comparison import group_columns, note_groups
from simstudy.analysis.commands.covariates import overall_level
from simstudy.analysis.output.findings import Findings
from simstudy.analysis.output.result import Analysis, conclude
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.matrices import Matrices, open_matrices, read_links, read_node_names
from simstudy.analysis.roles.group_labels import Grouping, groups_of_stacks
from simstudy.numerics.arrays import Ints
from simstudy.statistics import TwoSample
from simstudy.statistics._two_sample import moments

USUAL = ("max_test", "algorithm1", "algorithm2")


def networks(
    file: Path | str,
    second: Path | str | None = None,
    *,
    labels: Path | str | None = None,
    group: str | None = None,
    compare: Sequence[str] = (),
    split: float | None = None,
    id_column: str | None = None,
    nodes: Path | str | None = None,
    drop_nodes: Sequence[str] = (),
    variable: str | None = None,
    transform: Literal["fisher", "log1p"] | None = None,
    test: Literal["welch", "normal"] = "welch",
    methods: Sequence[str] = (),
    alpha: float = 0.05,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
) -> Analysis:
    """Test whether two groups of undirected networks differ, and at which links.

    Every link above the diagonal counts as a test. One on which all subjects agree has p = 1.

    Parameters
    ----------
    file, second : path
        Both groups, or one each: symmetric matrices in a .npy or .mat file, with subjects along
        the first or last axis, or a folder with one matrix in each table.
    labels : path, optional
        Each subject's group: a list, a table or a design matrix. Needed with one file.
    group, compare, split, id_column
        As in :func:`groups`, for the columns of `labels`.
    nodes : path, optional
        The nodes' names, one in each row.
    drop_nodes : sequence of str
        Nodes to leave out, by name or by number from 1.
    variable : str, optional
        The variable of a .mat file, if more than one has three axes.
    transform : {"fisher", "log1p"}, optional
        Test Fisher's z of correlations, or log(1 + x) of counts.
    test : {"welch", "normal"}
        Refer Welch's statistic to the t distribution or, as in the paper, to the normal.
    methods : sequence of str
        What to run beside BH. The default is the global ``max_test``, ``algorithm1``,
        ``algorithm2`` and ``mirror``.
    alpha, encoding, decimal, sheet, progress
        As in :func:`pvalues`.

    Returns
    -------
    Analysis
    """
    request = Request.checked("networks", methods, alpha)
    form = TableFormat(encoding, decimal, sheet)
    grouping = Grouping(group, tuple(listed(compare)), split)
    check_choice("--transform", transform, ("fisher", "log1p"))
    check_choice("--test", test, ("welch", "normal"))
    with Journal(progress) as journal:
        paths = [journal.open(path) for path in (file, second) if path is not None]
        if second is not None:
            grouping.refuse_with_two_files(paths[1], labels)
        labels, nodes = (journal.open(path) if path else None for path in (labels, nodes))
        opened = [open_matrices(path, variable, form, journal) for path in paths]
        stacks = [matrices.stack for matrices in opened]
        members = groups_of_stacks(stacks, labels, grouping, id_column, form, journal)
        names = _node_names(opened, nodes, form, journal)
        kept = _kept_nodes(names, listed(drop_nodes), paths[0])
        links = np.concatenate([read_links(stack, kept, transform, journal) for stack in stacks])
        x, y = (links[subjects] for subjects in members.members)
        del links

        journal.step("Comparing the groups")
        stats = statistics.link_statistics(x, y, reference="normal" if test == "normal" else "t")
        pair = moments(x), moments(y)
        note_groups(members.sizes, *pair, journal)
        journal.warnings += about_groups(members.sizes, test)
        _note_constant_links(stats, paths[0], journal)
        tests = Tests(
            stats.p,
            stats.z,
            two_sided=True,
            aux=stats.aux,
            covariates=overall_level(*pair, stats.tested),
            informative=stats.tested,
        )
        results = run_methods(tests, request, USUAL, paths[0], journal)

        uses = Counter(names)  # an atlas may give several nodes one name
        names = [names[k] if uses[names[k]] == 1 else f"{names[k]} ({k + 1})" for k in kept]
        ends = (np.array(names, dtype=object)[side] for side in np.triu_indices(kept.size, 1))
        identity = pd.DataFrame(dict(zip(("node_1", "node_2"), ends, strict=True)))
        details: dict[str, object] = {"groups": members.sizes, "test": test}
        if "max_test" in results:
            details["global_p_value"] = results["max_test"].fitted["p_value"]
        extra = group_columns(members.sizes, *pair)
        findings = Findings(tests, results, request.alpha, extra, names)
        return conclude(findings, journal, identity, details=details)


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
        return read_node_names(file, size, form, journal)
    return first.nodes or last.nodes or [str(node + 1) for node in range(size)]


def _kept_nodes(names: list[str], dropped: list[str], path: Path) -> Ints:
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


def _note_constant_links(stats: TwoSample, path: Path, journal: Journal) -> None:
    if not stats.tested.any():
        raise InputError(path, "no link varies between subjects")
    if constant := int((~stats.tested).sum()):
        journal.notes.append(
            f"Counted with p = 1: {count(constant, 'link')} on which all subjects agree, or with "
            "fewer than two values in a group."
        )
    if separated := int(np.isinf(stats.z).sum()):
        journal.warnings.append(
            f"Given p = 0: {count(separated, 'link')} with one value throughout one group and "
            "another throughout the other. In small groups that can be chance."
        )
