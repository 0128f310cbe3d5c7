"""The methods, by name. A new method needs one line here."""

from importlib import import_module

from nnd_widgets.solvers.options import Method

_FAMILIES = {
    "descent": "steepest_descent",
    "newton": "newton",
    "first_order": "momentum bold_driver variable_learning_rate gradient_flow",
    "per_weight": "delta_delta delta_bar_delta rprop quickprop qrprop rmsprop adam",
    "safe_newton": "damped_newton diagonal_newton trust_region",
    "least_squares": "gauss_newton levenberg_marquardt",
    "incremental": "incremental_gradient lms rls extended_kalman",
    "conjugate": "conjugate_gradient conjugate_directions scaled_conjugate_gradient "
    "preconditioned_conjugate_gradient",
    "quasi_newton": "dfp bfgs broyden sr1",
    "square_root": "square_root_quasi_newton",
    "limited_memory": "memoryless_bfgs lbfgs",
}

methods: dict[str, Method] = {
    name: getattr(import_module(f"nnd_widgets.solvers.{family}"), name)
    for family, names in _FAMILIES.items()
    for name in names.split()
}
