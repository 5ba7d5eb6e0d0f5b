"""LaTeX for the moments, in the order a person would write them.

SymPy's own printer gives (−2 b₂ + n), (n − 3)(n − 2)(n − 1) and −p (p − 1).
"""

import sympy as sp

from companion.derivations import symbolic
from companion.derivations.symbolic import b2, m, n, p

#: Terms are grouped by these, which describe the values, with a factor in n before each.
OF_VALUES = (b2, *m[1:])


def typeset(expression: sp.Expr) -> str:
    """LaTeX for a ratio of polynomials.

    >>> typeset(-p * (p - 1) / (n - 2) / (n - 1))
    '\\\\frac{p (1 - p)}{(n - 1) (n - 2)}'
    """
    if expression.is_Add:
        terms = [typeset(term) for term in _terms(expression)]
        lead = next((k for k, term in enumerate(terms) if not term.startswith("-")), 0)
        terms.insert(0, terms.pop(lead))
        return " + ".join(terms).replace("+ -", "- ")
    sign, above, below = 1, [], []
    for factor in sp.Mul.make_args(expression):
        base, power = factor.as_base_exp()
        if factor.is_Rational:
            sign *= sp.sign(factor) or 1
            above += [(sp.Integer(abs(factor.p)), 1)] * (abs(factor.p) != 1)
            below += [(sp.Integer(factor.q), 1)] * (factor.q != 1)
            continue
        if base == p - 1:
            base, sign = 1 - p, sign * (-1) ** abs(power)
        (above if power > 0 else below).append((base, abs(power)))
    if below:
        body = rf"\frac{{{_product(above, bare=True)}}}{{{_product(below, bare=True)}}}"
    else:
        body = _product(above, bare=False)
    return body if sign > 0 else f"-{body}"


def _terms(total: sp.Expr) -> list[sp.Expr]:
    if not total.has(*OF_VALUES):
        return total.as_ordered_terms()
    groups = sp.Poly(total, *OF_VALUES).as_dict()
    terms = []
    for powers in sorted(groups, key=lambda powers: (powers[0], [-k for k in powers[1:]])):
        monomial = sp.Mul(*map(sp.Pow, OF_VALUES, powers))
        if monomial == 1:
            terms += groups[powers].as_ordered_terms()
        else:
            terms.append(symbolic.factor(groups[powers]) * monomial)
    return terms


def _product(factors: list[tuple[sp.Expr, int]], *, bare: bool) -> str:
    def place(factor: tuple[sp.Expr, int]) -> tuple[int, int, str]:
        base = factor[0]
        if base.is_Add:  # (n − 1) before (n − 2)
            return 3, len(base.free_symbols) * 100 - int(base.as_coeff_Add()[0]), str(base)
        rank = 0 if base.is_Number else 1 if base == n else 4 if base in OF_VALUES else 2
        return rank, 0, str(base)

    parts = []
    for base, power in sorted(factors, key=place):
        text = typeset(base) if base.is_Add else sp.latex(base)
        if base.is_Add and not (bare and len(factors) == 1 and power == 1):
            text = f"({text})"
        parts.append(text if power == 1 else f"{text}^{{{power}}}")
    return " ".join(parts) or "1"
