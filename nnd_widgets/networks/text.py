"""Showing data and results: the same words in a terminal and in a notebook."""

from html import escape

from nnd_widgets import writing


class Shown:
    """Displays as some lines of text, and then a table whose first row is its heading."""

    def lines(self) -> list[str]:
        """The text of the display."""
        raise NotImplementedError

    def table(self) -> list[list[str]]:
        """The rows of the display's table, if it has one."""
        return []

    def __repr__(self) -> str:
        return "\n".join([*self.lines(), writing.text_table(self.table(), str.rjust)]).rstrip()

    def _repr_html_(self) -> str:
        html = f"<p>{'<br>'.join(map(escape, self.lines()))}</p>"
        if rows := self.table():
            html += writing.html_table(map(escape, rows[0]), rows[1:])
        return writing.not_typeset(html)
