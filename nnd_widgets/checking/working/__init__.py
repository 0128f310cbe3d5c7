"""Working of several lines, followed line by line. Start with kind.py.

- names.py: the letters, the names that lines define, and signs such as ∂F/∂n
- claims.py: the text read as claims that one formula equals another
- verdicts.py: whether each claim holds, and a counterexample if not
- assumptions.py: what would make a false claim true
"""

from nnd_widgets.checking.working.kind import Working, check_working

__all__ = ["Working", "check_working"]
