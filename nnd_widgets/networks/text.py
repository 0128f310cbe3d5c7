"""Showing data and results: the same words in a terminal and in a notebook."""

from html import escape


class Shown:
    """Displays as some lines of text, and then a table whose first row is its heading."""

    def lines(self) -> list[str]:
        """The text of the display."""
        raise NotImplementedError

    def table(self) -> list[list[str]]:
        """The rows of the display's table, if it has one."""
        return []

    def __repr__(self) -> str:
        rows = self.table()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        aligned = [
            "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
            for name, *cells in rows
        ]
        return "\n".join(self.lines() + aligned)

    def _repr_html_(self) -> str:
        html = f"<p>{'<br>'.join(map(escape, self.lines()))}</p>"
        if rows := self.table():
            head, body = _row("th", rows[0]), "".join(_row("td", row) for row in rows[1:])
            html += (
                f'<table style="margin-left:0"><thead>{head}</thead><tbody>{body}</tbody></table>'
            )
        return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
