"""From the answers that a notebook gave to a student's result, in the grader's own process.

verdicts.py marks them, with remarks.py for what else must be said and stray_work.py for answers
in the wrong place. hand_marks.py adds the instructor's marks from marks_file.py, and lateness.py
any penalty. All fill in the `Result` of results.py. earlier.py has those of the last grading.
"""
