"""Tables for people, in which users' text stays text."""

from collections.abc import Iterable, Sequence
from html import escape


def spreadsheet_text(text: str) -> str:
    """Guard a CSV cell that a spreadsheet would run as a formula.

    >>> spreadsheet_text("=1+1"), spreadsheet_text("plain")
    ("'=1+1", 'plain')
    """
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return "'" + text if risky else text


def plain_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Right-aligned columns for a terminal."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)).rstrip() for line in lines)


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The same table as escaped HTML."""

    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line(row, "td") for row in rows)
    return f"<table><thead>{line(header, 'th')}</thead><tbody>{body}</tbody></table>"
