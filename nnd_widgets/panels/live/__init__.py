"""Between a panel and the browser. Start with `widget.py`, and then `plot.py`.

A scene goes out through `wire` to the scripts in `static/`, and what the hand does comes back
through `events`. `bar` holds the controls. `notebook` shows a panel with its still picture, and
closes those of a cell's last run. `memory` keeps what the reader changes.
"""
