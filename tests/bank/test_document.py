"""Questions written as documents: their values, blanks, kinds of part, and proofreading."""

import tomllib

import pytest

import nnd_widgets as nnd
from nnd_widgets.bank import Sheet, document
from nnd_widgets.bank.authoring import keys
from nnd_widgets.bank.authoring.formulas import Scope
from nnd_widgets.bank.authoring.proofreading import proofread
from nnd_widgets.errors import InputError


def table(top="", *parts):
    lines = [f'[[parts]]\nid = "p{n}"\nask = "Find it."\n{part}' for n, part in enumerate(parts, 1)]
    found = tomllib.loads("\n".join([top, *lines]))
    keys.check(found)
    return found


def sheet(top, *parts):
    return Sheet([document.build(table(top, *parts), 0).named("Q")])


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("inv([2 0; 0 4]) [1; 1]", "[1/2, 1/4]"),
        ("det([1 2; 3 4])", "-2"),
        ("eig([2 1; 1 2])", "[1, 3]"),
        ("eig([2 0; 0 2])", "[2, 2]"),
        ("eig([1 1; 1 0])", "[1/2 - sqrt(5)/2, 1/2 + sqrt(5)/2]"),
        ("2/max(eig([10 -6; -6 10]))", "1/8"),
        ("min([3, -1, 2]) + max(1, 5)", "4"),
        ("at(hessian(x1^3 x2), [1, 2])", "[[12, 3], [3, 0]]"),
        ("gradient([x1*x2; x2])", "[[x2, x1], [0, 1]]"),
        ("entry([5, 6], 2) + entry([1 2; 3 4], 2, 1)", "9"),
        ("0.1 + 0.2", "0.3"),
        ([[1, "1/3"], [0, 2]], "[[1, 1/3], [0, 2]]"),
    ],
)
def test_formulas_are_exact(formula, text):
    assert Scope(["x1", "x2"]).read(formula).text() == text


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (r"$\frac{{a}}{{b}}$", r"$\frac{-2}{12}$"),
        ("$x^{{b}}$", "$x^{12}$"),
        ("${{a}}^2$", r"${\left(-2\right)}^2$"),
        ("${{h}}^2$", r"${\left(\frac{1}{2}\right)}^2$"),
        ("$1 - {{a}} = {{a}}$", r"$1 - {\left(-2\right)} = {-2}$"),
        ("$3{{b}}$", r"$3{\left(12\right)}$"),
        ("$2{{F}}$", r"$2{\left(x + 1\right)}$"),
        ("Take {{ r }}.", "Take ${0.1}$."),
        ("{% raw %} {b} ${b}$", "{% raw %} {b} ${b}$"),
    ],
)
def test_blanks_print_truly(text, shown):
    values = 'values = { a = -2, b = 12, h = "1/2", r = 0.1, F = "x + 1" }'
    top = f"text = '{text}'\nvariables = ['x']\n{values}"
    assert document.build(table(top, "answer = 1")).introduction == shown


def test_a_draw_depends_on_the_seed_and_its_name_alone():
    def drawn(others, seed):
        top = f"[values]\n{others}\nn = {{ between = [1, 1000000] }}"
        return document.build(table(top, 'answer = "n"'), seed).parts[0].answer

    assert drawn("", 7) == drawn("m = { between = [1, 9] }", 7) != drawn("", 8)
    # 1 + the SHA-256 of "7/0/n/0", modulo a million. Handouts rely on it.
    assert drawn("", 7) == 956031


def test_require_guards_the_formulas_below_it_and_may_name_a_part():
    top = 'require = ["a != 0", "p1 > 0"]\nvalues = { a = { between = [-1, 1] }, b = "1/a" }'
    guarded = table(top, 'answer = "2b"')
    assert {document.build(guarded, seed).parts[0].answer for seed in range(9)} == {2}
    assert proofread(guarded, range(9)) == []


def test_credit_follows_through_formulas_and_parts_named_as_functions():
    top = 'variables = ["x1", "x2"]\nvalues.F = "x1^2 x2"'
    slope = 'name = "gradient"\nanswer = "entry(gradient(F), 1)"'
    own = sheet(top, slope, 'answer = "at(gradient, [1, 3])"', 'answer = "at(gradient(F), [1, 3])"')
    assert own.check("Q.p1", "2x1x2").correct
    assert own.check("Q.p1", "x1*x2").status == "wrong"
    assert own.check("Q.p2", 3).status == "partial"
    assert own.check("Q.p2", 6).correct
    assert own.check("Q.p3", [3, 1]).status == "wrong"


@pytest.mark.parametrize("typed", ["a, c", "ca", ["c", "A"], {"a", "c"}, "(a) and (c)"])
def test_all_that_hold_are_ticked(typed):
    own = sheet("", 'options = { a = "1", b = "2", c = "3" }\nanswer = ["a", "c"]')
    assert own.check("Q.p1", typed).correct
    assert {own.check("Q.p1", other).status for other in ("a", "abc", "none")} == {"wrong"}


def test_an_untouched_starter_is_unanswered():
    code = "starter = 'def f(x): pass'\nmodel = 'def f(x): return 2 * x'\ncases = [['[1, 2]']]"
    own, space = sheet("", code), {}
    exec("def f(x): pass", space)
    assert own.check("Q.p1", space["f"]).status == "unanswered"
    assert own.check("Q.p1", lambda x: x + x).correct


def test_code_may_be_indented_run_long_and_use_the_kit_where_the_model_does():
    def own(body):
        model = f"model = '''\n    def f(x):\n        return {body}'''"
        return sheet("", f"starter = '  def f(x): ...'\n{model}\ncases = [[3]]")

    def by_the_kit(x):
        return nnd.minimize(nnd.Function("x^2"), [x], "newton", steps=1).x

    assert own("sum(0 for _ in range(200_000))").check("Q.p1", by_the_kit).mistake == "kit-solver"
    assert (
        own('nnd.minimize(nnd.Function("x^2"), [x], "newton").x').check("Q.p1", by_the_kit).correct
    )


DRAWN = "values.a = { between = [-2, 2] }"
CODE = "starter = 'def f(x): ...'\n"


@pytest.mark.parametrize(
    ("top", "part", "complaint"),
    [
        ("values.a = 1", 'answer = "2 + q"', r"parts.p1.answer: .*character 5.* q "),
        ("values.a = 1", 'answer = "2A"', r"parts.p1.answer: .*'A'. Did you mean 'a'"),
        ('values = { a = "b", b = 1 }', "answer = 1", "values.a: .* further down"),
        ('values.v = "[1, 2]"', 'answer = "v + [1, 2, 3]"', "parts.p1.answer: .*character"),
        ("text = '{{7*7}}'", "answer = 1", r"text: There is no value '7\*7'"),
        ("", "answer = 1\nhints = ['{{b}}']", "parts.p1: hints: There is no value 'b'"),
        ("", "answer = \"__import__('os')\"", "parts.p1.answer: Cannot read"),
        (DRAWN, 'answer = "1/a"', "(?s)parts.p1.answer: .*zero.*a = 0"),
        (DRAWN, 'answer = "inv([a 0; 0 1])"', "(?s)parts.p1.answer: .*a = 0"),
        (DRAWN, 'answer = "a/2"\nwhole = true', "parts.p1.whole: "),
        (f'require = ["a > 5"]\n{DRAWN}', "answer = 1", "require: No draw .*a > 5"),
        (f'require = ["q > 5"]\n{DRAWN}', "answer = 1", "require: .* q "),
        ('require = ["a < 3"]\nvalues.a.between = [1, 300]', "answer = 1", "Under 1 draw in 50"),
        ("values.a.between = [0.5, 2]", "answer = 1", "values.a: between: "),
        (
            DRAWN,
            'answer = "a"\nmistakes = [{ name = "m", answer = "2a/2", say = "No." }]',
            "equals",
        ),
        (
            "",
            'answer = 1\nmistakes = [{ name = "m", answer = "[1, 2]", say = "No." }]',
            "m: .*shape",
        ),
        ("", 'answer = 1\nmistakes = [{ name = "m", answer = "q", say = "No." }]', "m: .* q "),
        ("", 'options = { a = "1", b = "2" }\nanswer = "c"', "answer: There is no option 'c'"),
        ("", 'answer = "eig([0 1; -1 0])"', "not all real"),
        ("", 'answer = "gradient(1)"', "needs the question's variables"),
        (
            DRAWN,
            f"{CODE}model = 'def f(x): return x'\ncases = [['a']]",
            "cases: a depends on a draw",
        ),
        ("", f"{CODE}model = 'def f(x): return y'\ncases = [[1]]", "model: .*NameError"),
        ("", f"{CODE}model = 'def g(x): return x'\ncases = [[1]]", "model: It must define f"),
        ('text = "$\\beta$"', "answer = 1", "text: .*single quotes"),
        ("", "answer = 1\nprose = 'yes'", "prose: This must be true or false"),
    ],
)
def test_the_proofreader_names_the_key(top, part, complaint):
    with pytest.raises(InputError, match=complaint):
        proofread(table(top, part), range(30))


@pytest.mark.parametrize(
    ("top", "part", "warning"),
    [
        ("values.a.between = [0, 99999]", 'answer = "1/a"', "a = 0"),
        (DRAWN, 'answer = "a"\nmistakes = [{ name = "m", answer = "-a", say = "No." }]', "1 of 5"),
        ("", 'answer = "2e"', "2.718"),
    ],
)
def test_the_proofreader_warns_of_what_does_no_harm(top, part, warning):
    (said,) = proofread(table(top, part), range(30))
    assert warning in said
