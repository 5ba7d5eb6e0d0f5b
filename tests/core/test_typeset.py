"""What a reader sees typeset must be the formula that the other tests check."""

import re

import pytest
import sympy as sp
from sympy.parsing.sympy_parser import implicit_multiplication, parse_expr, standard_transformations

from companion.derivations import moments
from companion.derivations.formulas import NULLS
from companion.derivations.typeset import typeset


def read(latex):
    text = re.sub(r"\^\{(\d+)\}", r"**\1", re.sub(r"_\{(\w+)\}", r"_\1", latex))
    text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
    names = {name: sp.Symbol(name) for name in re.findall(r"[A-Za-z]\w*", text)}
    return parse_expr(text, names, (*standard_transformations, implicit_multiplication))


@pytest.mark.parametrize(
    ("statistic", "null"), [(name, null) for null, (_, names) in NULLS.items() for name in names]
)
def test_each_typeset_line_reads_back_as_its_formula(statistic, null):
    for _, formula, _ in moments(statistic, null)._lines():
        assert sp.cancel(read(typeset(formula)) - formula) == 0
