"""Types of problem, each of which can be set on any suitable function."""
