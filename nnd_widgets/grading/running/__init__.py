"""Running a student's notebook in a process of its own, and hearing the answers that it gives.

    runner -> launchers -> forking (Linux) or keeper (anywhere) -> cells

The first two run in the grader's process, and the others inside the sandbox, if there is one.
"""
