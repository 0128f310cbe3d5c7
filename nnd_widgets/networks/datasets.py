"""The real data that ships with the kit. tables/README.md has the full credits."""

from collections.abc import Sequence
from importlib.resources import files

from nnd_widgets.networks.data import Data, lagged
from nnd_widgets.networks.reading import read_csv

MEASUREMENTS = ("bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g")


def penguins(inputs: Sequence[str] = MEASUREMENTS, target: str = "species") -> Data:
    """Palmer penguins: tell three species apart by their measurements.

    Of the 344 birds, two were never measured and are left out. Nine more are if `target` is "sex".

    >>> penguins(["bill_length_mm", "bill_depth_mm"])
    342 samples
    Inputs: bill_length_mm, bill_depth_mm
    Classes: Adelie (151), Chinstrap (68), Gentoo (123)
    Left out for missing cells: 2 rows of the file (5, 273).
    Data: Kristen Gorman and the Palmer Station LTER (CC0).
    """
    data = read_csv(_table("penguins"), target, inputs, missing="drop")
    data.note = f"{data.note}\nData: Kristen Gorman and the Palmer Station LTER (CC0).".strip()
    return data


def sunspots(lags: int = 12) -> Data:
    """Yearly sunspot numbers from 1700 to 2008: predict each from the `lags` years before it.

    The samples are in order, and the first has the target of the year 1700 + lags.

    >>> data = sunspots(lags=2)
    >>> len(data), data.X[0].tolist(), data.T[0].tolist()
    (307, [11.0, 5.0], [16.0])
    """
    data = lagged(read_csv(_table("sunspots"), "SUNACTIVITY").T, lags)
    data.note = (
        "Data: yearly sunspots, 1700–2008, National Geophysical Data Center (public domain)."
    )
    return data


def _table(name: str) -> bytes:
    return (files("nnd_widgets.networks") / "tables" / f"{name}.csv").read_bytes()
