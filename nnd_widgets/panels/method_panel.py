"""The base of the panels that follow one method, with its options, from a start."""

from typing import Any

import traitlets

from nnd_widgets.errors import InputError
from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Choice, Control, Entry
from nnd_widgets.panels.function_panel import FunctionPanel
from nnd_widgets.panels.settings import Setting
from nnd_widgets.solvers import Run
from nnd_widgets.solvers.driver import as_method
from nnd_widgets.solvers.options import options_of, prepare
from nnd_widgets.solvers.spectra import MOST_VARIABLES

_SHARED = ("window", "plane", "controls", "zoom")


def require_few(start: list[float]) -> None:
    """Refuse a function whose Hessian is too large to take apart at each move of the hand."""
    if len(start) > MOST_VARIABLES:
        raise InputError(
            f"This panel takes up to {MOST_VARIABLES} variables, but the function has "
            f"{len(start)}. For a network, try a slice of its loss from nnd.networks.weight_slice."
        )


class MethodPanel(FunctionPanel):
    """A function, a `method` and its `options`. Keywords that are not settings are options."""

    tol = 1e-8

    method = Setting(running.read_method)
    options = Setting(running.read_options)
    steps = Setting(running.read_steps)

    def __init__(self, function: Any, start: Any, method: Any, **keywords: Any) -> None:
        self._own: dict[Any, None] = {}  # The student's methods stay in the menu.
        names = (*_SHARED, *self.class_trait_names(setting=True))
        own = {name: keywords.pop(name) for name in names if name in keywords}
        options = own.pop("options", {}) | keywords
        super().__init__(function, start, method=method, options=options, **own)

    def run_from(self, start: Any) -> Run:
        """The method's run from any start."""
        options = {"tol": self.tol, **self.options}
        return running.run_safely(self.function, start, self.method, steps=self.steps, **options)

    def menu(self) -> dict[str, Any]:
        """The methods on offer, by their names in words."""
        return running.method_choices(self.function, *self._own)

    def controls(self) -> list[Control]:
        function, gallery, *place = super().controls()
        method = Choice("method", "Method", self.menu())
        return [function, gallery, method, *place, Entry("steps", "Most steps", size="short")]

    def arguments(self) -> dict[str, Any]:
        arguments = super().arguments()
        options = running.changed_options(self.method, arguments.pop("options"))
        return arguments | options

    @traitlets.validate("options")
    def _check_options(self, proposal: Any) -> dict[str, Any]:
        chosen = {name: value for name, value in proposal.value.items() if name != "tol"}
        prepare(as_method(self.method), chosen, exact=False)
        return running.default_options(self.method) | proposal.value

    @traitlets.observe("method")
    def _new_method(self, _: Any) -> None:
        self._own[self.method] = None
        if self.options is not None:
            known = options_of(as_method(self.method)).keys()
            with self.quietly():
                self.options = dict.fromkeys(known - running.default_options(self.method), 0.01)
