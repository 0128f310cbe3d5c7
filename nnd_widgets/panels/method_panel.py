"""The base of the panels that follow one method, with its options, from a start."""

from typing import Any

import traitlets

from nnd_widgets.errors import InputError
from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Choice, Control
from nnd_widgets.panels.function_panel import FunctionPanel
from nnd_widgets.panels.parts.stock_functions import Example
from nnd_widgets.panels.settings import Setting, derived
from nnd_widgets.solvers import Run
from nnd_widgets.solvers.driver import as_method
from nnd_widgets.solvers.options import DRIVER_KEYWORDS, options_of, prepare


class MethodPanel(FunctionPanel):
    """A function, a `method` and its `options`. Keywords that are not settings are options."""

    tol = 1e-8
    _draws_fractions = False  # Whether it can show a run with exact=True.

    method = Setting(running.read_method)
    options = Setting(running.read_options)
    steps = Setting(running.read_steps)

    def __init__(self, function: Any, start: Any, method: Any, **keywords: Any) -> None:
        self._remembered: dict[Any, dict[str, Any]] = {}  # The options last used with each method.
        settings = running.gather_options(type(self), keywords)
        super().__init__(function, start, method=method, **settings)

    @derived("function", "start", "method", "options", "steps")
    def run(self) -> Run:
        """The run that is on show."""
        return self.run_from(self.start)

    def run_from(self, start: Any) -> Run:
        """The method's run from any start."""
        options = {"steps": self.steps, "tol": self.tol, **self.options}
        return running.run_safely(self.function, start, self.method, **options)

    def menu(self) -> dict[str, Any]:
        """The methods on offer, by their names in words. The student's own stay among them."""
        return running.method_choices(self.function, self.method, *self._remembered)

    def suit(self, example: Example) -> None:
        self._remembered = {m: example.suited(m, each) for m, each in self._remembered.items()}
        self.options = example.suited(self.method, self.options)

    def controls(self) -> list[Control]:
        function, gallery, *place = super().controls()
        method = Choice("method", "Method", self.menu())
        return [function, gallery, method, *place, running.STEPS_BOX]

    def arguments(self) -> dict[str, Any]:
        arguments = super().arguments()
        options = running.changed_options(self.method, arguments.pop("options"))
        first = {name: arguments.pop(name) for name in ("function", "start", "method")}
        return first | options | arguments

    @traitlets.validate("options")
    def _check_options(self, proposal: Any) -> dict[str, Any]:
        if proposal.value.get("exact") and not self._draws_fractions:
            raise InputError("This panel works in floats. For exact=True, use nnd.explore.")
        chosen = {n: v for n, v in proposal.value.items() if n not in DRIVER_KEYWORDS}
        prepare(as_method(self.method), chosen, exact=False)
        return running.default_options(self.method) | proposal.value

    @traitlets.observe("method")
    def _new_method(self, change: Any) -> None:
        if self.options is None:
            return
        self._remembered[change.old] = self.options
        defaults = running.default_options(self.method)
        required = options_of(as_method(self.method)).keys() - defaults.keys()
        carried = {name: self.options.get(name) or 0.01 for name in required}
        with self.quietly():
            self.options = self._remembered.get(self.method, carried)
