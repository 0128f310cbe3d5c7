"""The multilayer network, data to train it on, and ways to train it.

Start with `network`. Its `loss` runs the `passes`, which are backpropagation, with the
`activations` and the `costs`. `working` writes one step out. Then read `data`, and `training`,
which gives the `results`.
"""

from nnd_widgets.networks import examples
from nnd_widgets.networks.contests import Contest, contest
from nnd_widgets.networks.data import Data, lagged
from nnd_widgets.networks.datasets import penguins, sunspots
from nnd_widgets.networks.hybrid import Hybrid
from nnd_widgets.networks.measures import misclassified, normalised_error
from nnd_widgets.networks.network import Network
from nnd_widgets.networks.reading import read_csv
from nnd_widgets.networks.results import Committee, Trained
from nnd_widgets.networks.slices import path_slice, weight_slice
from nnd_widgets.networks.training import train, train_many

__all__ = [
    "Committee",
    "Contest",
    "Data",
    "Hybrid",
    "Network",
    "Trained",
    "contest",
    "examples",
    "lagged",
    "misclassified",
    "normalised_error",
    "path_slice",
    "penguins",
    "read_csv",
    "sunspots",
    "train",
    "train_many",
    "weight_slice",
]
