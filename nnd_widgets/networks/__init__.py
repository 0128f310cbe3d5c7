"""The multilayer network, data to train it on, and ways to train it."""

from nnd_widgets.networks.network import Network

__all__ = ["Network"]
