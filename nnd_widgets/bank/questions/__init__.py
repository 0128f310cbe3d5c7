"""Questions that recur, each a function from the numbers of a problem to a part."""
