"""Write a table for ``booktabs``."""

import unicodedata

from simstudy.report.tables.layout import TableLayout

_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def _greek_command(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return f"$\\{name.capitalize() if letter.isupper() else name}$"


_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # after \\ these would be arguments
    | {letter: _greek_command(letter) for letter in _GREEK}
    | {digit: f"$_{number}$" for number, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "−": "$-$",
        "≤": r"$\le$",
        "≥": r"$\ge$",
        "↔": r"$\leftrightarrow$",
        "√": r"$\surd$",
        "\n": " ",
    }
)


def escape(text: str) -> str:
    """Return LaTeX that prints `text` as it is."""
    return text.translate(_ESCAPES)


def as_latex(layout: TableLayout, caption: str) -> str:
    """Return a whole ``table`` environment."""
    stubs = len(layout.stub_names)
    alignment = "l" * stubs + ("l" if layout.is_text else "r") * len(layout.heads)
    lines = [
        r"\begin{table}",
        r"\centering",
        r"\scriptsize\setlength{\tabcolsep}{3pt}" if len(layout.heads) > 8 else r"\small",
        rf"\caption{{{escape(caption.strip())} {escape(layout.footnote)}}}",
        rf"\begin{{tabular}}{{{alignment or 'l'}}}",
        r"\toprule",
    ]
    *upper, lowest = layout.head_lines()
    for heads in upper:
        cells, rules, start = [""] * stubs, [], stubs + 1
        for text, width in heads:
            cells.append(rf"\multicolumn{{{width}}}{{c}}{{{escape(text)}}}")
            if text:
                rules.append(rf"\cmidrule(lr){{{start}-{start + width - 1}}}")
            start += width
        lines += [" & ".join(cells) + r" \\", " ".join(rules)]
    lines += [_row([*layout.stub_names, *(text for text, _ in lowest)]), r"\midrule"]
    for number, (stub, cells) in enumerate(zip(layout.sparse_stubs(), layout.cells, strict=True)):
        if layout.starts_group(number):
            lines.append(r"\addlinespace")
        lines.append(_row([*stub, *cells]))
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", r"\end{table}", ""])


def _row(cells: list[str]) -> str:
    return " & ".join(map(escape, cells)) + r" \\"
