"""Read the input of ``groups`` and ``regression``: tables, images or surfaces."""

from pathlib import Path

from simstudy.analysis._errors import InputError
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import SubjectData
from simstudy.analysis.inputs.designs import select
from simstudy.analysis.inputs.images import open_stacks, read_images, warn_of_zeros
from simstudy.analysis.inputs.missing_codes import blank, refuse_codes
from simstudy.analysis.inputs.options import InputOptions
from simstudy.analysis.inputs.repeats import check_repeats
from simstudy.analysis.inputs.rosters import read_labels, roster_of, subjects_of
from simstudy.analysis.inputs.scales import check_depth, transformed
from simstudy.analysis.inputs.tables import read_sample_tables
from simstudy.analysis.readers.images import is_image


def read_features(options: InputOptions, journal: Journal, *, grouped: bool) -> SubjectData:
    """Read subjects by features, with two groups or else with a predictor or none."""
    paths = options.open_files(journal)
    features = lattice = None
    if paths[0].is_dir() or is_image(paths[0]):
        if options.columns or options.subjects:
            raise InputError(paths[0], "--columns and --subjects are for tables, not for images")
        labels = read_labels(options, journal)
        mask = journal.open(options.mask) if options.mask else None
        stacks = open_stacks(paths, options, journal)
        roster = roster_of([subjects_of(stack) for stack in stacks], labels, options, journal)
        selection = select(roster, options, journal, grouped=grouped)
        values, lattice = read_images(stacks, selection.rows, mask, journal)
    else:
        _refuse_image_options(paths[0], options)
        roster, values, features = read_sample_tables(paths, options, journal, grouped=grouped)
        selection = select(roster, options, journal, grouped=grouped)
        values = values[selection.rows]
        blank(values, options.numeric_codes)
    if options.asks_about_codes:
        refuse_codes(values, paths[0], also=[0])
    is_table = lattice is None or (len(lattice.shape) == 1 and lattice.is_grid)
    if lattice and lattice.space and options.asks_about_codes and not is_table:
        warn_of_zeros(values, lattice.space.site, journal)
    check_repeats(values, roster, selection, options, journal)
    if options.transform is None and is_table:
        check_depth(selection.averaged(values), selection.design, paths[0], journal)
    values = selection.averaged(transformed(values, options.transform, paths[0]))
    return SubjectData(
        paths[0], values, selection.design, features, lattice, ordered=options.ordered
    )


def _refuse_image_options(path: Path, options: InputOptions) -> None:
    if options.mask:
        raise InputError(path, "--mask is for images; in a table, choose with --columns")
    if options.volume is not None or options.surfaces:
        raise InputError(path, "--volume and --surface are for images, not for tables")
