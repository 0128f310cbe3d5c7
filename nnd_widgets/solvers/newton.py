"""Newton's method."""

from nnd_widgets.solvers.arithmetic import Vector, solve
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import holds
from nnd_widgets.solvers.step import Step, Steps


def newton(f: Objective, x: Vector) -> Steps:
    """Jump to the stationary point of the quadratic model, whatever its kind (Hagan 9.43)."""
    while True:
        g, A = f.gradient(x), f.hessian(x)
        p = -solve(A, g)
        x = x + p
        yield Step(x, direction=p, rate=1)


holds("hessian")(newton)  # not a decorator, so that the chapter shows the method and nothing else
