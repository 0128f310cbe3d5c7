"""From the answers that a notebook gave to a student's result, in the grader's own process.

verdicts.py marks them, with remarks.py for what else must be said. hand_marks.py then adds the
instructor's marks. Both fill in the `Result` of results.py.
"""
