"""The derivations do not wait for SymPy to hunt for factors that do not exist."""

from unittest.mock import patch

import sympy as sp
from sympy.core.random import seed
from sympy.polys import factortools

from companion.derivations.symbolic import factor


def hunts(factorize):
    x, y, z = sp.symbols("x y z")
    whole = x**2 - y**2 - z**2  # has no factors, but splits wherever y or z is 0
    lifting = factortools.dmp_zz_wang_hensel_lifting
    with patch.object(factortools, lifting.__name__, wraps=lifting) as hunt:
        for number in range(30):
            seed(number)
            assert factorize(whole) == whole
    return hunt.call_count


def test_a_polynomial_that_splits_at_many_points_is_known_to_be_whole():
    assert hunts(sp.factor) > 0
    assert hunts(factor) == 0
