"""The outcome of a sweep."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from limitopt.core.atomic import StrPath, check_not_input
from limitopt.core.errors import listed
from limitopt.core.table import Table
from limitopt.files.tables.write import write_table
from limitopt.kinds import KINDS
from limitopt.studies.study import NOT_RUN, Study
from limitopt.studies.sweep.row import Row

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Sweep(Study):
    """A row for each case, in the order of the cases."""

    rows: tuple[Row, ...]
    resumed: int
    """How many rows came from the journal of an earlier run."""
    _warnings: tuple[str, ...]
    _inputs: tuple[Path, ...]

    @property
    def interrupted(self) -> bool:
        return any(row.status == NOT_RUN for row in self.rows)

    @property
    def trustworthy(self) -> bool:
        return super().trustworthy and not self.interrupted

    @property
    def status(self) -> str:
        return "stopped" if self.interrupted else super().status

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those about the table, and then each warning of the rows once, with its cases."""
        cases = {text: [i + 1 for i in rows] for text, rows in self._rows_by_warning().items()}
        return (*self._warnings, *(f"{_listed(n)}: {text}" for text, n in cases.items()))

    def summary(self) -> dict[str, Any]:
        return super().summary() | {"resumed": self.resumed}

    def table(self) -> Table:
        keys = (*KINDS[self.problem.kind].result.table_keys, "status")
        rows = [
            (number, *map(_printable, row.inputs().values()), *(getattr(row, key) for key in keys))
            for number, row in enumerate(self.rows, start=1)
        ]
        return Table(rows, ("", *map(_printable, self.rows[0].inputs()), *keys))

    def notes(self) -> list[str]:
        notes = [
            _printable(f"case {number} ({label}): {row.error}")
            for number, (label, row) in enumerate(zip(self.labels, self.rows, strict=True), start=1)
            if row.error and row.status != NOT_RUN
        ]
        if labels := self.rows[0].labels:
            notes.append(_printable(f"Labels, which change nothing: {', '.join(labels)}."))
        return notes

    def save(self, path: StrPath) -> None:
        """Write the table to a .csv, .xlsx or .json file."""
        check_not_input(path, self._inputs)
        write_table(path, self._records(), self.summary())

    def to_dataframe(self) -> Any:
        """The table that `save` writes, for pandas."""
        try:
            from pandas import DataFrame
        except ImportError:
            raise ImportError("to_dataframe needs pandas; pip install pandas") from None
        return DataFrame(self._records())

    def draw(self, figure: Figure) -> None:
        from limitopt.studies.sweep.drawing import draw

        draw(self.rows, self.headline, figure)

    def _records(self) -> list[dict[str, Any]]:
        # No timings, so that the same cases always give the same file.
        keys = (*KINDS[self.problem.kind].result.keys, "status", "error")
        return [
            row.inputs()
            | {key: getattr(row, key) for key in keys}
            | {"warnings": "; ".join(row.warnings) or None, "version": row.version}
            for row in self.rows
        ]


def _listed(numbers: list[int]) -> str:
    return f"case{'s' * (len(numbers) > 1)} {listed([str(n) for n in numbers])}"


def _printable(cell: Any) -> Any:
    return re.sub(r"[\0-\x1f\x7f-\x9f]", " ", cell) if isinstance(cell, str) else cell
