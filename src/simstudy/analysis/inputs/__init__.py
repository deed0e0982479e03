"""From the files and options of a command on subjects' data to one object that can be tested."""

from simstudy.analysis._errors import check_choice
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import SubjectData
from simstudy.analysis.inputs.features import read_features
from simstudy.analysis.inputs.lesions import read_lesions
from simstudy.analysis.inputs.networks import read_networks
from simstudy.analysis.inputs.options import InputOptions

__all__ = ["InputOptions", "read_subjects"]


def read_subjects(command: str, options: InputOptions, journal: Journal) -> SubjectData:
    """Read the input of "groups", "regression", "networks" or "lesions", and test nothing."""
    check_choice("command", command, ("groups", "regression", "networks", "lesions"))
    if command == "lesions":
        return read_lesions(options, journal)
    if command == "networks":
        return read_networks(options, journal)
    if command == "regression" and options.labels and not options.variable_names:
        journal.warnings.append(
            "No --predictor was named, so the labels were not used: each mean was tested against 0."
        )
    return read_features(options, journal, grouped=command == "groups")
