"""The paper exam, as a student with a pencil meets it."""

import re

from nnd_widgets.grading.reporting import typesetting


def test_a_paper_needs_no_notebook(desk):
    ids = '["E9.2", "E9.9.iii", "C10.3.product"]\npoints = { "E9.2.i" = 7, "E9.2.iv" = 2.5 }'
    desk.nnd(
        "export", "exam", desk.write("a.toml", f'title = "A"\nexercises = {ids}'), "--out", desk.out
    )
    paper = desk.page("paper-A.html")
    text = re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", paper)
    assert not re.search(r"\b(cell|explorer|turn each|last point|plot of|type alpha)\b", text)
    assert all(words in text for words in ("f.gradient(x)", "Return a list", "x₁", "x₂", "start"))
    total, *parts = map(float, re.findall(r"([\d.]+) points?\b", text))
    assert parts[:4] == [2, 2, 1.5, 1.5] and 2.5 in parts and total == sum(parts)
    assert all(words in paper for words in ('content: "Paper A"', '"Name _', "counter(page)"))


def test_a_long_formula_can_break_between_its_terms():
    terms = [f"{n}000 x^{n}" for n in range(1, 10)]
    assert typesetting.maths(" + ".join(terms)).count("<math") == len(terms)
    assert typesetting.maths(" + ".join(terms[:3])).count("<math") == 1
