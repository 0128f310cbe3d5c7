"""`nnd export`: a homework for paper, Gradescope or nbgrader. Each module has an `export`."""
