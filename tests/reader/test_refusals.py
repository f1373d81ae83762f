"""What the reader does not take, and where it points."""

import re
import warnings

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from chy_symbolic import ChyError, Process, SizeLimitError

SIX = Process(6, 1)

# The mark @ is taken out, and is where the caret has to be.
REFUSED = [
    ("a/b @c", "ambiguous"),
    ("1/2@i", "ambiguous"),
    (r"\langle 12\rangle - \nonumber\\ && @- \langle 13\rangle", "may repeat the one before"),
    (r"\langle 12\rangle + @\text{cyclic}", "write out the terms"),
    (r"\langle 12\rangle@\cdots\langle 41\rangle", "what the dots stand for"),
    (r"s_{12} + @\ldots", "what the dots stand for"),
    (r"1/@\prod_{i=1}^{4} x", "write out what"),
    ("<12> + @O(x)", "unknown function"),
    (r"@\epsilon_{1234}", "is no invariant"),
    ("@(12)(34)", "a number or a difference"),
    (r"\frac{1}{@(12)}", "a number or a difference"),
    ("1/<12>@<23>", "ambiguous"),
    ("1/s_12@s_23", "ambiguous"),
    ("<12>@4", "before a power"),
    ("1 @000", "before a number"),
    ("x^2@^3", "power of a power"),
    (r"\frac{x@^23}{y}", "first digit"),
    ("x^(1@/2)", "whole number"),
    ("x\n@y", "no operator"),
    ("s12 + @<17>", "no leg 7"),
    ("@s_127", "no leg 7"),
    ("@s_{11}", "repeated"),
    ("@s_1", "two labels"),
    ("@s_{ij}", "no invariant"),
    ("@t_{12}", "no invariant"),
    ("@xs_12", "no invariant"),
    ("@s[12]", r"s\[1,2\]"),
    ("@C(12)", "no meaning"),
    ("x @% 2", "unexpected"),
    (r"\frac12 \\ @x", "no operator"),
    (r"<@\eta 1>", "a label"),
    ("@tr_5", "no invariant"),
    ("@z7", "a puncture is"),
    ("@<1|2|3>", "do not fit"),
    ("@Spab[1,2]", "do not fit"),
    (r"@\braket{1|2|3}", "do not fit"),
    ("@<1234>", "four-brackets"),
    ("@[1+2]", "to group"),
    ("@<1+2|3>", "one leg"),
    ("[1 @q]", "a label"),
    (r"\langle @\hat{1} 2\rangle", "a label"),
    ("<1|2+3 @4|5>", "between bars"),
    ("<1|@P_{2,4}|5]", "two momenta, or all"),
    ("<12@", "unexpected end"),
    ("(x + y@]", r"expected \)"),
    (r"<@1^\flat 2>", "no mass"),
    ("<12> @m_1", "no mass"),
    ("@p_1 + x", "four-vector"),
    (r"@\sqrt{2}", "no such command"),
    ("@Sqrt[2]", "unknown function"),
    ("@sqrt(2)", "unknown function"),
    ("@Spxy[1,2]", "unknown function"),
    ("@f[1,2]", "unknown function"),
    ("@tr(1|2|3|4)", "unknown function"),
    (r"\frac{@abc}{2}", "one symbol or several"),
    ("x + @(654321, False)", "permuted copy"),
    ("x/@(y - y)", "divides by zero"),
    ("@-i A = x", "left side"),
    ("@i A_6 = x", "left side"),
    ("A = x @= y", "one name = one formula"),
    ("A = x; @x = 2", "define it first"),
    ("x@.y", "between two vectors"),
    ("@__import__('os')", "unexpected"),
    (r"x @\pmod{7}", "modulo a prime"),
    ("{{1, 2}, @{3, 4, 5}}", "differ in length"),
    ("@", "unexpected end"),
]


@pytest.mark.parametrize(("marked", "cause"), REFUSED)
def test_an_error_points_at_its_place(marked, cause):
    with pytest.raises(ChyError, match=cause) as caught:
        SIX.formula(marked.replace("@", ""))
    *_, line, caret = str(caught.value).split("\n")
    assert line[caret.index("^") :] == marked.partition("@")[2]


def test_masses_leave_nothing_to_guess():
    with pytest.raises(ChyError, match="'physical' or 'hatted'"):
        SIX.formula("s_{12}", massive=True)
    with pytest.raises(ChyError, match="'physical' or 'hatted'"):
        Process(4, 1).amplitude(1234, "++--", massive=True).equals("s_12")
    with pytest.raises(ChyError, match="m_1 or m_2"):
        Process(6, 2).formula("m", massive=True)
    with pytest.raises(ChyError, match="line 1 has no mass"):
        SIX.formula("s_{12} - m_1^2")
    assert SIX.formula("s_{23} s_{16}", massive=True).equals("s_2_3 s_1_6")


@pytest.mark.parametrize(
    "options", [{"convention": "usual"}, {"brackets": "S@M"}, {"massive": [2]}]
)
def test_unknown_choices(options):
    with pytest.raises(ChyError):
        SIX.formula("1", **options)


@pytest.mark.parametrize("name", ["t", "m", "m_t", "a12", "x_{13}", "s_{ab}", "Δ_135"])
def test_a_symbol_that_may_be_meant_as_kinematics_is_remarked_on(name):
    with pytest.warns(UserWarning, match="a symbol of your own"):
        SIX.formula(f"{name} + 1")


@pytest.mark.parametrize("format", ["latex", "latex-fragment"])
@pytest.mark.parametrize("notation", ["plain", "paper"])
def test_our_own_document_is_refused_with_the_format_that_is_read(format, notation):
    kernel = Process(5).kernel()
    with pytest.raises(ChyError, match=r"document or fragment is not read.*latex-math"):
        kernel.compare(kernel.export(format, notation=notation))
    assert kernel.compare(kernel.export("latex-math", notation=notation)).equal


def test_a_hidden_zero_is_no_divisor():
    with pytest.raises(ChyError, match="Schouten"):
        SIX.formula("1/(<12><34> + <13><42> + <14><23>)")


@pytest.mark.parametrize(
    "text",
    [
        "9^9999999",
        "x^9999999",
        "((x + 1)^2000 + 1)^2000",
        "(" * 5000,
        "<1|" + "(" * 5000,
        "x+" * 600_000,
        "1" * 100_000,
        "x0 = 9^999;" + "".join(f"x{k + 1} = x{k} x{k};" for k in range(60)),
        "x0 = y;" + "".join(f"x{k + 1} = x{k} x{k};" for k in range(60)),
    ],
    ids=lambda text: text[:12],
)
def test_what_is_too_large_is_refused(text):
    with pytest.raises(SizeLimitError):
        SIX.formula(text)


PIECES = re.split(
    r"\s",
    r"< > [ ] ( ) { } | , + - * / ^ _ = ; . 1 2 3 7 12 0 s z m i p r x P t \frac \over \langle "
    r"\rangle \flat \cdot \\ Spab[ Sm[ \spa tr5 PT[ C ... ² <12> s_12 p_1",
)


@seed(1)
@settings(max_examples=150, deadline=None, database=None)
@given(st.lists(st.sampled_from([*PIECES, " ", "\n"]), max_size=9).map("".join))
def test_any_text_is_read_or_refused(text):
    with warnings.catch_warnings(action="ignore"):
        try:
            read = SIX.formula(text, massive=True, convention="physical")
        except ChyError as error:
            assert str(error)
        else:
            assert read.equals(read.export())
