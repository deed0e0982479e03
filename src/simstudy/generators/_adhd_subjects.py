"""The table of subjects that goes with the ADHD-200 networks and volumes."""

from pathlib import Path

from simstudy.numerics.arrays import Bools

GROUPS = ("adhd", "control")


def read_subjects(path: Path) -> tuple[Bools, list[str]]:
    """Return who has ADHD, and each one's name, from the columns ``group`` and ``subject``."""
    import pandas as pd

    table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
    for column in ("subject", "group"):
        if column not in table:
            raise ValueError(f"{path} has no column {column!r}; it must be separated by commas")
    names, groups = table["subject"].str.strip(), table["group"].str.strip().str.lower()
    if not groups.isin(GROUPS).all():
        other = table["group"][~groups.isin(GROUPS)].iloc[0]
        raise ValueError(f"{path}: a group must be ADHD or control, not {other!r}")
    if names.duplicated().any():
        raise ValueError(f"{path} lists the subject {names[names.duplicated()].iloc[0]!r} twice")
    if min((groups == group).sum() for group in GROUPS) < 2:
        raise ValueError(f"{path} must list at least 2 subjects with ADHD and 2 controls")
    return (groups == "adhd").to_numpy(dtype=bool), names.tolist()
