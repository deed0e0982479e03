"""Numbers, times and names as the report prints them."""

import math
import re

NUMBERED = re.compile(r"(?:(\w+)_)?(fig|table)(\d[^_]*)_?(.*)")


def heading(name: str) -> str:
    """Return "Figure 2" for fig2, "LAWS Figure 2" for laws_fig2, and words for other names."""
    if match := NUMBERED.fullmatch(name):
        paper, kind, count, rest = match.groups("")
        name = f"{paper.upper()} {'Figure' if kind == 'fig' else 'Table'} {count}".strip()
        if rest:
            name += f", {rest}"
    text = re.sub(r"\bfdr\b", "FDR", name.replace("_", " "))
    return text[0].upper() + text[1:]


def number(value: float | None, digits: int = 3) -> str:
    """Return a number to a few significant digits, and a count in full."""
    if value is None or math.isnan(value):
        return ""
    text = f"{value:,.0f}" if abs(value) >= 10**digits else f"{value + 0.0:.{digits}g}"
    return "−" + text[1:] if text.startswith("-") else text


def with_error(value: float | None, error: float | None) -> str:
    """Return "0.0512 ± 0.0013": the error to two digits, and the value to as many places."""
    if value is None or not error or error < 1e-9:
        return number(value, 4)
    places = max(1 - math.floor(math.log10(error)), 0)
    return f"{value:z,.{places}f} ± {error:,.{places}f}".replace("-", "−")


def duration(seconds: float) -> str:
    """Return a time in the unit that suits it."""
    for unit, size in (("h", 3600), ("min", 60), ("s", 1)):
        if seconds >= size:
            return f"{seconds / size:.1f} {unit}"
    return f"{number(1000 * seconds, 2)} ms" if math.isfinite(seconds) else "not timed"
