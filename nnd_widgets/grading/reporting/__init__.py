"""From the students' results to what the instructor gets.

tally.py keeps a line of each result. From it, out_folder.py writes the tables, the pages and the
gradebook, and summary.py words what the command says at the end.
"""
