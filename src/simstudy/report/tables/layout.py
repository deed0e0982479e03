"""A table as text, ready to be written in any format."""

import itertools
from dataclasses import dataclass


@dataclass(frozen=True)
class TableLayout:
    """Rows with their stubs, under columns whose headings are nested, outermost first."""

    stub_names: list[str]
    stubs: list[list[str]]
    heads: list[list[str]]
    column_names: list[str]  # the headings, each in one text
    cells: list[list[str]]
    published: list[list[str]]  # shaped like `cells`
    basis: str
    data_note: str
    is_text: bool = False

    @property
    def footnote(self) -> str:
        """What the table rests on."""
        return " ".join(
            filter(None, [self.data_note and self.data_note.rstrip(".") + ".", self.basis])
        )

    def head_lines(self) -> list[list[tuple[str, int]]]:
        """Return each line of headings, as texts with the number of columns that they span."""
        depth = max(map(len, self.heads), default=1)
        heads = [[""] * (depth - len(head)) + head for head in self.heads]
        lines = []
        for level in range(1, depth):
            runs = itertools.groupby(head[:level] for head in heads)
            lines.append([(prefix[-1], len(list(run))) for prefix, run in runs])
        return [*lines, [(head[-1], 1) for head in heads]]

    def sparse_stubs(self) -> list[list[str]]:
        """Return the stubs, each blank where it only repeats the row above."""
        return [
            ["" if stub[: n + 1] == above[: n + 1] else text for n, text in enumerate(stub)]
            for above, stub in zip([[], *self.stubs], self.stubs, strict=False)
        ]

    def starts_group(self, row: int) -> bool:
        """Tell whether a rule belongs above this row."""
        return row > 0 and len(self.stub_names) > 1 and self.stubs[row][0] != self.stubs[row - 1][0]
