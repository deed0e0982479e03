"""Cut a table out of the text that a program wrote around it. Lines keep their numbers."""

import re
from pathlib import Path

from simstudy.analysis._errors import InputError, count
from simstudy.analysis._journal import Journal

KEPT_COMMENTS = 5  # one of the last may be the header

_GEO_TABLE = re.compile(r'^"?!(\w+)_table_begin.*\n', re.MULTILINE)


def table_text(path: Path, text: str, journal: Journal) -> tuple[str, bool]:
    """Return the text with all but the table blanked, and whether it begins with a header."""
    if re.match(r'\s*"?[!^]', text) and (start := _GEO_TABLE.search(text)):
        return _geo(path, text, start, journal), True
    if re.match(r"\s*/(NumWaves|NumPoints|ContrastName)", text):
        return _fsl(path, text, journal), True
    if gct := re.match(r"#1\.2\s*\n\d+\s+\d+\s*\n", text):
        return _blank(gct[0]) + text[gct.end() :], True
    return _without_comments(path, text, journal), False


def _blank(text: str) -> str:
    return "\n" * text.count("\n")


def _geo(path: Path, text: str, start: re.Match[str], journal: Journal) -> str:
    if start[1].lower() not in ("series_matrix", "dataset"):
        cause = "this GEO file has a table for each sample or platform; give the series matrix"
        raise InputError(path, cause)
    end = re.compile(rf'^"?!{start[1]}_table_end', re.MULTILINE).search(text, start.end())
    if not end:
        raise InputError(path, f"cut short: there is no line !{start[1]}_table_end")
    if _GEO_TABLE.search(text, end.end()):
        raise InputError(path, "it holds several GEO tables; give one")
    journal.notes.append(f"Read the table of the GEO file {path.name}.")
    return _blank(text[: start.end()]) + text[start.end() : end.start()]


def _fsl(path: Path, text: str, journal: Journal) -> str:
    start = re.search(r"^/Matrix\s*?\n", text, re.MULTILINE)
    if not start:
        raise InputError(path, "an FSL design file needs a line /Matrix")
    if re.search(r"^/NumContrasts", text, re.MULTILINE):
        raise InputError(path, "these are FSL's contrasts; give the design, design.mat")
    body = text[start.end() :]
    rows = [line.split() for line in body.splitlines() if line.strip()]
    sizes = {"NumPoints": len(rows), "NumWaves": len(rows[0]) if rows else 0}
    for key, size in sizes.items():
        if (stated := re.search(rf"^/{key}\s+(\d+)", text, re.MULTILINE)) and int(
            stated[1]
        ) != size:
            raise InputError(path, f"/{key} is {stated[1]}, but the matrix has {size}")
    names = [f"EV{k + 1}" for k in range(sizes["NumWaves"])]
    journal.notes.append(f"{path.name} is an FSL design, whose columns are called EV1, EV2, ...")
    lines = ["\t".join(line.split()) for line in body.splitlines()]
    return _blank(text[: start.start()]) + "\n".join(["\t".join(names), *lines]) + "\n"


def _without_comments(path: Path, text: str, journal: Journal) -> str:
    block = re.match(r"(?:(?:##.*|# .*|#|)\n)*+", text)
    lines = block[0].splitlines(keepends=True) if block else []
    comments = [k for k, line in enumerate(lines) if line.strip()]
    dropped = set(comments[:-KEPT_COMMENTS])
    dropped |= {k for k in comments[:-1] if lines[k].startswith("##")}
    dropped |= {k for k in comments if re.match(r"##[\w. -]+=", lines[k])}
    if not dropped:
        return text
    journal.notes.append(f"Skipped {count(len(dropped), 'comment line')} in {path.name}.")
    kept = "".join("\n" if k in dropped else line for k, line in enumerate(lines))
    return kept + text[sum(map(len, lines)) :]
