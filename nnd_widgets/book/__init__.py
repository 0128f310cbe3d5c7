"""What a chapter needs to follow the book: Hagan et al., Neural Network Design, chapter 9.

entries.json has every figure, formula and claim that the chapter prints, with the unrounded value.
"""

from nnd_widgets.book.comparing import Mismatch, compare, landmark
from nnd_widgets.book.listing import source

__all__ = ["Mismatch", "compare", "landmark", "source"]
