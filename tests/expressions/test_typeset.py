import pytest

from kurventafel.expressions.syntax import parse_sides
from kurventafel.expressions.typeset import BREAK, typeset
from kurventafel.typography.text import set_maths


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - (b - c)", "a-(b-c)"),
        ("a/b/c", r"\dfrac{a}{bc}"),
        ("a/(b/c)", r"\dfrac{a}{\dfrac{b}{c}}"),
        ("(a + b)*c", "(a+b)c"),
        ("a*-b", "a({-}b)"),
        ("-a^2", "{-}a^{2}"),
        ("(-a)^2", "({-}a)^{2}"),
        ("(a*b)^(2/3)", "(ab)^{2/3}"),
        ("(a^b)^c", "(a^{b})^{c}"),
        ("a^(b/(c*d))", "a^{b/(cd)}"),
        ("a^(b/c*d)", "a^{bd/c}"),
        ("a*2*3", r"a\cdot2\cdot3"),
        ("2.5e-3*mu_z", r"2.5\times10^{-3}\mu_{z}"),
        ("sqrt(abs(R1))", r"\sqrt{|R_{1}|}"),
        ("lambda*pi", r"\lambda\pi"),
    ],
)
def test_the_sheet_shows_what_was_parsed(text, expected):
    left, _, right = parse_sides(f"y = {text}", ("=",))
    source = typeset(left, right, {}).replace(BREAK, "")
    assert source.replace(r"\,", "").replace(" ", "") == f"y={expected}"
    assert set_maths(source, 3).width > 0
