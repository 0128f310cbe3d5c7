"""What several exercises share. Most of it is functions from a problem's numbers to a part.

`setting` reads, solves and typesets those numbers, and `drawing` draws them for a variant.
"""
