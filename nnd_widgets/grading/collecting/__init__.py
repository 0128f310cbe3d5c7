"""From a download to each student's work.

archives.py lists the files, labels.py reads their names, submissions.py says whose each is, and
notebook_files.py what it is. history.py keeps them, so that a later grading still has them.
"""
