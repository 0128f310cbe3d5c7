"""From a download to each student's work.

archives.py lists the files, submissions.py says whose each is, and notebook_files.py what it is.
"""
