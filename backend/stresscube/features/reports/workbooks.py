"""The same tables as the page, with numbers as numbers and text never as a formula."""

import io
from collections.abc import Iterable, Mapping
from typing import Any

import xlsxwriter

from stresscube.features.reports import grids, words
from stresscube.features.reports.content import Chapter, Pack
from stresscube.features.reports.grids import Cell, Grid

_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15},
    "section": {"bold": True, "font_size": 12, "font_color": "#1f56b8"},
    "heading": {"bold": True, "bottom": 1, "bg_color": "#eaf0fb", "text_wrap": True},
    "trace": {"font_color": "#626e80", "font_size": 9},
    "text": {"text_wrap": True, "valign": "top"},
    "amount": {"num_format": "#,##0.00", "valign": "top"},
    "share": {"num_format": "0.00##%", "valign": "top"},
    "number": {"num_format": "#,##0.0", "valign": "top"},
    "move": {"num_format": "+0.00;-0.00;0.00", "valign": "top"},
}
_PROSE_COLUMNS, _PROSE_CHARACTERS, _LINE_HEIGHT, _TALLEST = 5, 100, 15, 409


class _Book:
    def __init__(self) -> None:
        self._content = io.BytesIO()
        self._book = xlsxwriter.Workbook(
            self._content, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        )
        self._styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}

    def sheet(self, name: str, title: str, traces: Iterable[str]) -> None:
        self._sheet, self._row = self._book.add_worksheet(name), 0
        self._sheet.hide_gridlines(2)
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_column(0, 0, 40)
        self._sheet.set_column(1, 16_383, 20)
        self._line([title], ["title"])
        for trace in traces:
            self._line([trace], ["trace"])
        self._row += 1

    def _line(self, cells: Iterable[Cell], styles: Iterable[str]) -> None:
        for column, (cell, style) in enumerate(zip(cells, styles, strict=True)):
            # Not `write`, which takes {=…} for a formula whatever the options say.
            if isinstance(cell, str):
                self._sheet.write_string(self._row, column, cell, self._styles[style])
            elif cell is not None:
                self._sheet.write_number(self._row, column, cell, self._styles[style])
        self._row += 1

    def prose(self, items: Mapping[str, str | None]) -> None:
        for label, text in items.items():
            if text:
                lines = sum(1 + len(line) // _PROSE_CHARACTERS for line in text.splitlines())
                self._sheet.merge_range(self._row, 1, self._row, _PROSE_COLUMNS, "")
                self._sheet.set_row(self._row, min(_LINE_HEIGHT * lines, _TALLEST))
                self._line([label, text], ["text", "text"])
        self._row += 1

    def grids(self, *tables: Grid) -> None:
        for grid in tables:
            if grid.rows:
                self._line([grid.title], ["section"])
                self._line(grid.columns, ["heading"] * len(grid.columns))
                for row in grid.rows:
                    self._line(row, map(grids.kind_of, row, grid.columns.values()))
                self._row += 1

    def close(self) -> bytes:
        self._book.close()
        return self._content.getvalue()


def _write(book: _Book, chapter: Chapter, prefix: str) -> None:
    hypercube, trace = chapter.hypercube, [words.trace(chapter.figures.source)]
    book.sheet(f"{prefix}Summary", hypercube.name, trace)
    book.prose(
        {
            "In short": words.verdict(chapter),
            "Not the latest": words.newer(chapter),
            words.STATES[hypercube.state]: "\n".join(words.signatures(chapter)),
            "The story": hypercube.story,
            "What is drawn": "\n".join(
                f"{core.factor} {words.path(core, chapter.step)}" for core in hypercube.core
            ),
            "Assumptions": hypercube.assumptions,
            "Management actions": hypercube.management_actions,
            "Read with care": "\n".join(chapter.result.warnings),
        }
    )
    book.grids(
        *(make(chapter) for make in (grids.losses, grids.rarity, grids.limits, grids.books, grids.source))
    )
    for doubt in chapter.model_doubts:
        book.prose({"The fit warned": doubt})
    book.sheet(f"{prefix}Factors", hypercube.name, trace)
    book.grids(grids.factors(chapter), grids.contributions(chapter))
    book.sheet(f"{prefix}Paths", hypercube.name, trace)
    book.grids(grids.paths(chapter))
    if chapter.comments:
        book.sheet(f"{prefix}Comments", hypercube.name, [])
        for each in chapter.comments:
            book.prose(
                {f"{each.author.name}, {words.day(each.created_at)}, on revision {each.revision}": each.text}
            )


def report(chapter: Chapter) -> bytes:
    book = _Book()
    _write(book, chapter, "")
    return book.close()


def committee_pack(pack: Pack) -> bytes:
    book, workshop = _Book(), pack.workshop
    numbered = list(enumerate(workshop.scenarios, 1))
    traces = [f"{number}. {words.trace(each.figures.source)}" for number, each in numbered if each.figures]
    book.sheet("Overview", workshop.name, traces)
    left_out = (f"{number}. {each.left_out}" for number, each in numbered if each.left_out)
    book.prose(
        {
            "The question": workshop.question,
            "Limits that do not hold": "\n".join(map(" ".join, words.alarms(pack.usages))),
            "Left out of the weighted loss": "\n".join(left_out),
        }
    )
    sums = {"the economists": workshop.by_economists, "the model": workshop.by_model}
    weighted = Grid(
        "Probability-weighted loss in a year",
        {"With the chances of": "text", "Loss": "amount", "Sum of the chances": "share", "Scenarios": "text"},
        [(who, each.loss, each.probability, each.scenarios) for who, each in sums.items() if each],
    )
    book.grids(grids.overview(pack), weighted)
    for number, each in numbered:
        if chapter := pack.chapters.get(each.hypercube.id):
            _write(book, chapter, f"{number} ")
    return book.close()
