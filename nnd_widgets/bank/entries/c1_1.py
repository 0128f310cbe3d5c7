"""The primer's self-test: one question for each of its sections."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing
from nnd_widgets.bank.shared_parts.setting import pair, require, tex, without_noise
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "01-primer"
PLACE = 1


def build(u: Any = (1, -2), v: Any = (3, 4), A: Any = ((3, 1), (1, 3))) -> Exercise:
    u, v, A = np.array(u), np.array(v), np.array(A)
    B = np.array([u, v])
    require(u[0] * v[1] != u[1] * v[0], "'u' and 'v' must not be parallel.")
    x = np.array([2, -1])
    values = without_noise(np.linalg.eigvalsh(A))
    vectors = Part(
        "vectors",
        rf"Find $\mathbf u^T \mathbf v$, for $\mathbf u = {pair(u)}$ and $\mathbf v = {pair(v)}$.",
        Quantity(),
        u @ v,
        [Mistake("signs-dropped", abs(u) @ abs(v), "Keep the sign of each product.")],
        ["Multiply matching entries, and add."],
        f"The products are ${pair(u * v)}$, and their sum is ${u @ v}$.",
    )
    matrices = Part(
        "matrices",
        rf"Find $\mathbf B \mathbf B$, for $\mathbf B = {tex(B)}$.",
        Quantity(),
        B @ B,
        [
            Mistake("entrywise", B * B, "You squared each entry. Take rows times columns."),
            Mistake("transposed", B @ B.T, "You took rows times rows."),
        ],
        ["Entry $i, j$ is row $i$ of the first matrix times column $j$ of the second."],
        f"Rows times columns give ${tex(B @ B)}$.",
    )
    solving = Part(
        "solving",
        rf"Solve ${tex(B)} \mathbf x = {tex(B @ x)}$.",
        Quantity(),
        x,
        [Mistake("not-inverted", B @ B @ x, "You multiplied by the matrix. Undo it instead.")],
        ["Write out the two equations, and eliminate one unknown."],
        f"Eliminating either unknown leads to ${pair(x)}$. Put it into each row as a check.",
    )
    eigenvalues = Part(
        "eigenvalues",
        rf"List the eigenvalues of $\mathbf A = {tex(A)}$, the smaller first.",
        Quantity(),
        values,
        [Mistake("diagonal-only", np.sort(np.diag(A)), "The entries off the diagonal count too.")],
        [r"Solve $\det(\mathbf A - \lambda \mathbf I) = 0$."],
        rf"The roots of $\det(\mathbf A - \lambda \mathbf I)$ are ${pair(values)}$.",
    )
    gradients = Part(
        "gradients",
        rf"Find the gradient of $\mathbf x^T {tex(A)} \mathbf x$ at $\mathbf x = {pair(u)}$.",
        Quantity(),
        2 * A @ u,
        [Mistake("hessian-halved", A @ u, "That would be right if a half stood in front.")],
        ["Multiply it out in $x_1$ and $x_2$, and differentiate by each."],
        rf"The gradient is $2 \mathbf A \mathbf x = {pair(2 * A @ u)}$.",
    )
    numpy = Part(
        "numpy",
        f"After `x = np.array({v.tolist()}); y = x; x *= x`, what is `y`?",
        Quantity(),
        v * v,
        [Mistake("copy-assumed", v, "Does y = x make a second array?")],
        ["`*` works entry by entry, and `*=` changes an array where it stands."],
        "`x` and `y` are two names for one array, and each of its entries has been squared.",
    )
    parts = [vectors, matrices, solving, eigenvalues, gradients, numpy]
    return Exercise("The self-test", "There is one question for each section of the primer.", parts)


def draw(rng: Random) -> dict[str, Any]:
    A, _ = drawing.hessian(rng)
    return {"u": [rng.randint(1, 3), -rng.randint(1, 3)], "v": rng.sample(range(2, 6), 2), "A": A}
