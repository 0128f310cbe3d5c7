"""Inner and outer products by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import pair, require, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity

NOTEBOOK = "01-primer"


def build(u: Any = (3, -4), v: Any = (2, 1)) -> Exercise:
    u, v = np.array(u), np.array(v)
    require(u @ v != 0, "'u' and 'v' must not be orthogonal.")
    length = Part(
        "length",
        r"Find $\|\mathbf u\|$.",
        Quantity(),
        np.linalg.norm(u),
        [
            Mistake("root-left-out", u @ u, "This is the square of the length."),
            Mistake("entries-added", abs(u).sum(), "Add the squares, as Pythagoras did."),
        ],
        [r"$\|\mathbf u\|^2 = \mathbf u^T \mathbf u$."],
        rf"It is $\sqrt{{{u @ u}}}$.",
    )
    cosine = Part(
        "cosine",
        r"Find the cosine of the angle between $\mathbf u$ and $\mathbf v$.",
        Quantity(),
        u @ v / np.sqrt(u @ u * (v @ v)),
        [Mistake("not-normalised", u @ v, "Divide by both lengths.")],
        [r"$\mathbf u^T \mathbf v = \|\mathbf u\| \|\mathbf v\| \cos\theta$."],
        rf"It is ${u @ v} / \sqrt{{{u @ u} \times {v @ v}}}$.",
        Follows([length], lambda own: u @ v / (own * np.linalg.norm(v))),
    )
    outer = Part(
        "outer",
        r"Find $\mathbf u \mathbf v^T$.",
        Quantity(),
        np.outer(u, v),
        [Mistake("transposed", np.outer(v, u), "The first vector picks the row.")],
        ["A column times a row is a matrix. Its entry $i, j$ is $u_i v_j$."],
        rf"Each row is a multiple of $\mathbf v^T$: ${tex(np.outer(u, v))}$.",
    )
    introduction = rf"Take $\mathbf u = {pair(u)}$ and $\mathbf v = {pair(v)}$."
    return Exercise("Two products", introduction, [length, cosine, outer])


def draw(rng: Random) -> dict[str, Any]:
    return {"u": [rng.randint(2, 5), -rng.randint(1, 5)], "v": rng.sample(range(1, 5), 2)}
