"""Read two groups of images as each group's moments."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import MOST_TESTS, check_size, count
from simstudy.analysis._journal import Journal
from simstudy.analysis.commands.comparison import Samples
from simstudy.analysis.readers.masks import read_mask
from simstudy.analysis.readers.spaces import Stack, voxel
from simstudy.analysis.roles.group_labels import Groups
from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._two_sample import Moments


def from_stacks(
    stacks: Sequence[Stack], groups: Groups, mask: Path | None, journal: Journal
) -> Samples:
    """Read one subject at a time, so that memory does not grow with their number."""
    space = stacks[0].space
    inside = read_mask(mask, space) if mask else np.ones(space.shape, dtype=bool)
    check_size(mask or stacks[0].path, int(inside.sum()), MOST_TESTS * (1 if mask else 2), "voxels")
    subjects = [(stack, i) for stack in stacks for i in range(stack.size)]
    running = [_Running(int(inside.sum())) for _ in groups.members]
    for k, (stack, i) in enumerate(journal.track(subjects, "Reading images", len(subjects))):
        for members, group in zip(groups.members, running, strict=True):
            if members[k]:
                image = stack.read(i)
                values = image[inside].astype(float)
                if np.isinf(values).any():
                    where = voxel(iter(np.argwhere(np.isinf(image) & inside)[0]))
                    raise stack.error(i, "the value is infinite", where)
                group.add(values)
    keep = np.ones(running[0].size.size, dtype=bool)
    if not mask and space.header is not None:
        keep = np.any([(group.mean != 0) | (group.squares > 0) for group in running], axis=0)
        inside = keep.reshape(space.shape)
        journal.notes.append(
            f"{count(int((~keep).sum()), 'voxel')} that are zero or NaN in every subject were "
            "taken to be outside the mask."
        )
    check_size(stacks[0].path, int(keep.sum()), MOST_TESTS, "tests")
    first, second = (group.moments(keep) for group in running)
    return Samples(groups.sizes, first, second, inside=inside, space=space)


class _Running:
    """Welford's running mean and sum of squares, which leave NaN out."""

    def __init__(self, sites: int) -> None:
        self.size = np.zeros(sites, dtype=np.int64)
        self.mean, self.squares = np.zeros((2, sites))

    def add(self, values: Floats) -> None:
        present = ~np.isnan(values)
        self.size += present
        deviation = np.where(present, values - self.mean, 0)
        step = deviation / np.maximum(self.size, 1)
        self.mean += step
        self.squares += deviation * (deviation - step)

    def moments(self, keep: Bools) -> Moments:
        size = self.size[keep]
        mean = np.where(size > 0, self.mean[keep], np.nan)
        return Moments(mean, self.squares[keep] / np.where(size > 1, size - 1, np.nan), size)
