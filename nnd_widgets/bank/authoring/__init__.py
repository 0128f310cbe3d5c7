"""The parts of ../document.py, in the order in which a document meets them.

- keys.py: the keys that it may have, and their types
- variants.py: its values, drawn and worked out
- formulas.py: one formula or condition, by the kit's grammar; functions.py: an author's functions
- blanks.py: `{{name}}` filled in
- forms.py: what a student needs in order to answer, and no more
- proofreading.py: what is wrong with it, in any of its variants
"""
