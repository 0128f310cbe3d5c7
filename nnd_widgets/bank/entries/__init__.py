"""The exercises of the bank. The module e9_2 is the exercise E9.2."""
