"""Write what follows from the methods' declarations: the type stub and the table in the docs."""

from pathlib import Path

from simstudy.methods._declarations import DECLARATIONS, HOMES

ROOT = Path(__file__).resolve().parents[1]
STUB = ROOT / "src/simstudy/methods/__init__.pyi"
PAGE = ROOT / "docs/methods/README.md"
MARK = "<!-- `make method-index` writes the rest of this page. -->\n"


def stub() -> str:
    """Return the imports that show editors the names that are loaded on first use."""
    imports = [f"from simstudy.methods.{home} import {n} as {n}" for n, home in HOMES.items()]
    lines = ["# Written by `make method-index`.", "# ruff: noqa: E501, I001", "# fmt: off"]
    return "\n".join([*lines, *sorted(imports), "", f"__all__ = {sorted(HOMES)}", ""])


def page() -> str:
    """Return the page of methods: its opening as it stands, then a row for each method."""
    rows = [
        "| Name | Function | Needs | In `analyze` | Its error rate holds | Correlated noise |",
        "|---|---|---|---|---|---|",
    ]
    for method in DECLARATIONS.values():
        cells = (
            f"`{method.name}`",
            f"`methods.{method.public_name}`",
            ", ".join(method.inputs),
            ", ".join(method.suits) or "no",
            method.guarantee,
            "holds" if method.holds_under_dependence else "exploratory",
        )
        rows.append(f"| {' | '.join(cells)} |")
    return "\n".join([PAGE.read_text().partition(MARK)[0] + MARK, *rows, ""])


if __name__ == "__main__":
    STUB.write_text(stub())
    PAGE.write_text(page())
