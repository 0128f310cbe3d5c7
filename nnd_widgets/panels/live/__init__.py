"""Between a panel and the browser. Start with `plot.py`.

A scene goes out through `wire` to the scripts in `static/`, and what the hand does comes back
through `events`. `notebook` leaves the still picture, and closes the panels of a cell's last run.
"""
