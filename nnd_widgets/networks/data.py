"""Samples to learn from, and the splitting and scaling that come before training."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.networks import arrays
from nnd_widgets.networks.network import generator
from nnd_widgets.networks.text import Shown
from nnd_widgets.solvers.arithmetic import Matrix, Vector
from nnd_widgets.solvers.options import Between
from nnd_widgets.spreadsheets import readings
from nnd_widgets.writing import counted, listed

MOST_CLASSES = 100


class Data(Shown):
    """Inputs X and targets T, each with a row for each sample.

    Give arrays or DataFrames, or a DataFrame and the name of its target column. Targets that are
    text, or any with `classes=True`, are labels: T then has a column of 0s and 1s for each class.

    >>> data = Data([[1, 2], [3, 4], [5, 6]], ["cat", "dog", "cat"])
    >>> data
    3 samples
    Inputs: x1, x2
    Classes: cat (2), dog (1)
    >>> data.T.tolist()
    [[1.0, 0.0], [0.0, 1.0], [1.0, 0.0]]
    """

    def __init__(self, X: Any, T: Any, *, classes: bool = False) -> None:
        if isinstance(T, str):
            if not hasattr(X, "columns"):
                raise InputError(
                    f"Only a DataFrame has a column called {T!r:.60}. Give the targets themselves "
                    "or, for a file, use networks.read_csv(path, target)."
                )
            if T not in X.columns:
                raise unknown("column", T, map(str, X.columns))
            X, T = X.drop(columns=T), X[T]
        self.X = arrays.as_samples(X, "X")
        self.inputs = arrays.column_names(X) or _numbered("x", self.X)
        self.classes: list[Any] = []
        self.note = ""
        cells = arrays.as_cells(T, "T")
        if classes or (cells.dtype.kind in "OUS" and are_labels(cells.ravel().tolist())):
            self.classes, self.T = _one_of_each(T, cells)
            self.targets = [str(label) for label in self.classes]
        else:
            self.T = arrays.as_samples(T, "T")
            self.targets = arrays.column_names(T) or _numbered("t", self.T)
        arrays.require_same_rows(X, T, len(self.X), len(self.T))

    @property
    def labels(self) -> Vector:
        """The class of each sample.

        >>> Data([1, 2], ["dog", "cat"]).labels.tolist()
        ['dog', 'cat']
        """
        return self.labels_of(self.T)

    def labels_of(self, Y: Matrix) -> Vector:
        """The class that each row of outputs points to.

        >>> Data([1, 2], ["dog", "cat"]).labels_of(np.array([[0.9, 0.1]])).tolist()
        ['cat']
        """
        if not self.classes:
            raise InputError("These targets are numbers. For labels, load them with classes=True.")
        return np.array(self.classes)[likeliest(Y)]

    def split(
        self, share: float = 0.25, seed: int | None = 0, shuffle: bool = True
    ) -> tuple["Data", "Data"]:
        """The samples to keep, and a `share` that is held out, with its share of each class.

        Without `shuffle` the last samples are held out, as suits a series in time.

        >>> kept, held = Data(range(8), range(8)).split(0.25, shuffle=False)
        >>> len(kept), held.X.tolist()
        (6, [[6.0], [7.0]])
        """
        Between(0, 1, "()").check("The share to hold out", share)
        count = round(share * len(self))
        if not 0 < count < len(self):
            raise InputError(
                f"Holding out {share:g} of {counted(len(self), 'sample')} leaves one side empty. "
                "Give more samples or another share; to train on them all, give validation=None."
            )
        held = np.arange(len(self) - count, len(self))
        if shuffle:
            order = generator(seed).permutation(len(self))
            if self.classes:
                order = order[np.argsort(likeliest(self.T)[order], kind="stable")]
            evenly = (2 * np.arange(count) + 1) * len(self) // (2 * count)
            held = np.sort(order[evenly])
        return self[np.delete(np.arange(len(self)), held)], self[held]

    def standardised(self, like: "Data | None" = None) -> "Data":
        """A copy with inputs, and targets that are numbers, of mean 0 and variance 1.

        Held-out samples should be scaled `like` those that were trained on.

        >>> Data([10, 30], [1, 5]).standardised().X.tolist()
        [[-1.0], [1.0]]
        """
        model, other = self if like is None else like, copy.copy(self)
        require_data(model)
        if model.X.shape[1] != self.X.shape[1] or (
            model.T.shape[1] != self.T.shape[1] and not self.classes
        ):
            raise InputError(
                f"X and T have shapes {self.X.shape} and {self.T.shape}, so they cannot be scaled "
                f"like those of shapes {model.X.shape} and {model.T.shape}."
            )
        other.X = Scaling.of(model.X).apply(self.X)
        other.T = self.T if self.classes else Scaling.of(model.T).apply(self.T)
        return other

    def __len__(self) -> int:
        return len(self.X)

    def __getitem__(self, rows: Any) -> "Data":
        other, chosen = copy.copy(self), np.atleast_1d(np.arange(len(self))[rows])
        other.X, other.T, other.note = self.X[chosen], self.T[chosen], ""
        return other

    def lines(self) -> list[str]:
        targets = f"Targets: {_some(self.targets)}"
        if self.classes:
            counts = zip(self.targets, self.T.sum(axis=0), strict=True)
            targets = f"Classes: {_some([f'{name} ({count:.0f})' for name, count in counts])}"
        lines = [counted(len(self), "sample"), f"Inputs: {_some(self.inputs)}", targets]
        return lines + self.note.splitlines()


@dataclass(frozen=True)
class Scaling:
    """Takes each column's mean away, and divides by its standard deviation."""

    mean: Any = 0.0
    deviation: Any = 1.0

    @staticmethod
    def of(table: Matrix) -> "Scaling":
        mean, deviation = table.mean(axis=0), table.std(axis=0)
        is_constant = deviation <= 1e-12 * np.abs(mean)  # all that varies is the mean's rounding
        return Scaling(mean, np.where(is_constant, np.maximum(np.abs(mean), 1), deviation))

    def apply(self, table: Matrix) -> Matrix:
        return (table - self.mean) / self.deviation


def lagged(series: ArrayLike, lags: int) -> Data:
    """Samples for predicting each value of a series from the `lags` before it, latest first.

    >>> data = lagged([1, 2, 3, 4], lags=2)
    >>> data.X.tolist(), data.T.tolist()
    ([[2.0, 1.0], [3.0, 2.0]], [[3.0], [4.0]])
    """
    values = arrays.as_samples(series, "The series")
    if values.shape[1] > 1:
        raise InputError(f"The series must be one column, but its shape is {values.shape}.")
    Between(1, len(values), whole=True).check("lags", lags)
    windows = np.lib.stride_tricks.sliding_window_view(values[:, 0], lags + 1)[:, ::-1]
    data = Data(windows[:, 1:], windows[:, 0])
    data.inputs, data.targets = [f"y(k-{lag})" for lag in range(1, lags + 1)], ["y(k)"]
    return data


def likeliest(Y: Matrix, threshold: float = 0.5) -> Vector:
    """The class that each row points to. A lone column speaks for the second of two classes."""
    return Y.argmax(axis=1) if Y.shape[1] > 1 else (Y[:, 0] > threshold).astype(int)


def are_labels(cells: Sequence[Any]) -> bool:
    """Whether most cells are words. Among numbers, a word is a slip and not a class."""
    given = [cell for cell in cells if not arrays.is_missing(cell)]
    words = {cell for cell in set(given) if isinstance(cell, str) and not readings(cell)}
    return 2 * sum(cell in words for cell in given) > len(given)


def targets_for(data: Data, outputs: int) -> Matrix:
    """The targets, of which one column is enough for a lone output and two classes."""
    return data.T[:, 1:] if outputs == 1 and len(data.classes) == 2 else data.T


def require_data(data: Any) -> None:
    if not isinstance(data, Data):
        raise InputError(
            f"The samples must be a Data, not a {type(data).__name__}. "
            "Make one with networks.Data(X, T) or networks.read_csv(path, target)."
        )
    if len(data) == 0:
        raise InputError("This Data has no samples. Check the rows that were chosen from it.")


def require_alike(data: Data, training: Data) -> None:
    """Refuse samples whose columns do not mean what those of the training samples do."""
    require_data(data)
    if data.classes != training.classes:
        raise InputError(
            f"These samples have the classes {data.classes}, but those trained on have "
            f"{training.classes}. Load them all together, and then split them."
        )
    if data.inputs != training.inputs and sorted(data.inputs) == sorted(training.inputs):
        raise InputError(
            f"These samples have the inputs {data.inputs}, but those trained on have "
            f"{training.inputs}. Put them in the same order."
        )


def _one_of_each(T: Any, cells: Matrix) -> tuple[list[Any], Matrix]:
    """The classes, in order, and a column of 0s and 1s for each."""
    if cells.shape[:1] != (cells.size,):
        raise InputError(f"Labels must be one column, but T has shape {cells.shape}.")
    labels = [cell.strip() if isinstance(cell, str) else cell for cell in cells.ravel().tolist()]
    if gaps := [i for i, label in enumerate(labels) if arrays.is_missing_label(label)]:
        named = [arrays.describe_cell(T, i, 0, "") for i in gaps[: arrays.MOST_NAMED]]
        raise InputError(f"Each sample needs a label, but {listed(named, '', total=len(gaps))}.")
    classes = sorted(set(labels), key=lambda label: (isinstance(label, str), label))
    if not 2 <= len(classes) <= MOST_CLASSES:
        raise InputError(
            f"The targets were taken as labels, of which there must be from 2 to {MOST_CLASSES} "
            f"kinds, but there are {len(classes)}: {_some(list(map(str, classes)))}. "
            "If they are measurements, write each as a plain number."
        )
    spellings: dict[str, Any] = {}
    for label in classes:
        if (other := spellings.setdefault(str(label).casefold(), label)) != label:
            raise InputError(
                f"The labels {other!r} and {label!r} may be one class or two. "
                "Spell them alike, or tell them apart by more than case."
            )
    column = {label: k for k, label in enumerate(classes)}
    return classes, np.eye(len(classes))[[column[label] for label in labels]]


def _numbered(letter: str, table: Matrix) -> list[str]:
    return [f"{letter}{i + 1}" for i in range(table.shape[1])]


def _some(names: list[str]) -> str:
    """The names, with the middle of a long list left out."""
    return ", ".join(names if len(names) <= 8 else [*names[:6], "…", names[-1]])
