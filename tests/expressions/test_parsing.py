from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from chy_symbolic import ChyError
from chy_symbolic.algebra.decimals import exact_number
from chy_symbolic.expressions.expression import number, symbol
from chy_symbolic.expressions.parsing import parse_expression
from chy_symbolic.expressions.printing import plain


def combine(inner):
    nonzero = inner.filter(lambda x: x.terms)
    return st.one_of(
        st.builds(lambda a, b: a + b, inner, inner),
        st.builds(lambda a, b: a - b, inner, inner),
        st.builds(lambda a, b: a * b, inner, inner),
        st.builds(lambda a, b: a / b, inner, nonzero),
        st.builds(pow, nonzero, st.integers(-2, 3)),
    )


@given(st.recursive(st.sampled_from("abc").map(symbol) | st.integers(-4, 4).map(number), combine))
def test_printed_expressions_parse_back(expression):
    assert parse_expression(plain(expression)) == expression


@given(st.decimals(allow_nan=False, allow_infinity=False, places=8), st.sampled_from("eEdD"))
def test_decimals_are_read_exactly(value, letter):
    assert str(exact_number(f"{value:e}".replace("e", letter))) == str(Fraction(value))


@given(st.text("0123456789.eD+-/ x*()", max_size=10))
def test_parsers_fail_only_with_our_error(text):
    for parse in (exact_number, parse_expression):
        try:
            parse(text)
        except ChyError as error:
            assert str(error)
