"""Results go to standard output, and all else to standard error."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as RichTable

from ..reporting.formats import Table

_WIDTH_OF_A_FILE = 250


def console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


def print_tables(tables: Iterable[Table]) -> None:
    out = console()
    if not out.is_terminal:
        out.width = _WIDTH_OF_A_FILE
    for table in tables:
        out.print(f"\n{table.title}", style="bold")
        grid = RichTable(
            box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
        )
        for position, heading in enumerate(table.header):
            grid.add_column(
                heading,
                justify="left" if position < table.text_columns else "right",
                overflow="fold",
            )
        for row in table.rows:
            grid.add_row(*row)
        if table.rows:
            out.print(grid, soft_wrap=False)
        if table.caption:
            out.print(table.caption)
