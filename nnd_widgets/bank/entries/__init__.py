"""The exercises of the bank. C1.3.toml is the exercise C1.3, and e9_2.py is E9.2."""
