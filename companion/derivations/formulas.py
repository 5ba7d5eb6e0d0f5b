"""The derived moments, set out for a reader."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from companion.derivations import symbolic
from companion.derivations.symbolic import S0, S1, S2, factor
from companion.derivations.typeset import typeset
from companion.errors import InputError, check_choice, some

SYMBOLS = {
    "gamma": r"\Gamma",
    "moran": "I",
    "geary": "C",
    "getis_ord_g": "G",
    "bb": "BB",
    "ww": "WW",
    "bw": "BW",
}
NULLS: dict[str, tuple[Callable[[str], tuple[sp.Expr, sp.Expr]], tuple[str, ...]]] = {
    "randomization": (symbolic.randomization, tuple(SYMBOLS)),
    "normality": (symbolic.normality, ("moran", "geary")),
    "free_sampling": (symbolic.free_sampling, ("bb", "ww", "bw")),
}


def _shown(text: str) -> str:
    """The chance of black is p in the formulas' code, and p_B where p-values stand beside it."""
    return re.sub(r"\bp\b", "p_B", text)


@dataclass(frozen=True, repr=False)
class Moments:
    """The mean and variance of a statistic as SymPy expressions. A notebook typesets them.

    Attributes
    ----------
    statistic, null : str
    expected, variance : sympy.Expr
    """

    statistic: str
    null: str
    expected: sp.Expr
    variance: sp.Expr

    def evaluate(self, **values: object) -> tuple[sp.Expr, sp.Expr]:
        """The mean and variance at given values, exactly if they are integers or fractions.

        Symbols are named without their underscore: ``n``, ``S0``, ``b2``, ``nB``, ``m1``...
        The chance of black is ``p``. Values that the formulas do not need are ignored.
        """
        needed = self.expected.free_symbols | self.variance.free_symbols
        names = {str(symbol).replace("_", ""): symbol for symbol in needed}
        if missing := sorted(names.keys() - values.keys()):
            raise InputError(f"These formulas also need {some(missing, 10)}.")
        given = {symbol: sp.sympify(values[name], strict=True) for name, symbol in names.items()}
        return self.expected.xreplace(given), self.variance.xreplace(given)

    def _lines(self) -> list[tuple[str, sp.Expr, str]]:
        """Each equation's left side, right side, and anything to subtract from it."""
        name = SYMBOLS[self.statistic]
        mean, variance = rf"\mathrm{{E}}[{name}]", rf"\mathrm{{Var}}[{name}]"
        lines = [(mean, self.expected, "")]
        if self.null == "free_sampling":
            terms = sp.collect(sp.expand(self.variance), (S1, S2), factor)
            return [*lines, (variance, terms, "")]
        square = self.variance + self.expected**2
        if self.statistic == "gamma":
            return [*lines, (variance, symbolic.gamma_moments()[1], f" - {mean}^2")]
        if self.statistic == "geary" and self.null == "normality":
            top, bottom = sp.fraction(factor(self.variance))
            return [*lines, (variance, sp.collect(top, (S1, S2), factor) / bottom, "")]
        top, bottom = sp.fraction(factor(square))
        parts = sp.collect(sp.expand(top), (S1, S2, S0**2), factor, evaluate=False)
        if self.null == "normality":
            top = sp.Add(*(part * key for key, part in parts.items()))
            return [*lines, (variance, top / bottom, f" - {mean}^2")]
        names = {S0**2: sp.Symbol("c_0"), S1: sp.Symbol("c_1"), S2: sp.Symbol("c_2")}
        top = sp.Add(*(k * key for key, k in names.items()))
        lines.append((variance, top / bottom, f" - {mean}^2"))
        return lines + [(str(k), parts[key], "") for key, k in names.items()]

    def _repr_latex_(self) -> str:
        rows = []
        for left, right, rest in self._lines():
            # Γ's variance has three long terms, so each gets a line.
            long = self.statistic == "gamma" and right.is_Add
            terms = sorted(right.args, key=sp.count_ops) if long else [right]
            body = r" \\[4pt] &\quad + ".join(typeset(term) for term in terms)
            rows.append(f"{left} &= {body}{rest}")
        return r"$$\begin{aligned}" + _shown(r" \\[4pt] ".join(rows)) + r"\end{aligned}$$"

    def __repr__(self) -> str:
        text = _shown("\n".join(f"{left} = {right}{rest}" for left, right, rest in self._lines()))
        return text.replace(r"\mathrm{E}", "E").replace(r"\mathrm{Var}", "Var").replace("\\", "")


def moments(statistic: str, null: str = "randomization") -> Moments:
    """Derive the mean and variance of a statistic.

    Parameters
    ----------
    statistic : {"gamma", "moran", "geary", "getis_ord_g", "bb", "ww", "bw"}
    null : {"randomization", "normality", "free_sampling"}
        Normality applies to I and C, and free sampling to the join counts.

    Examples
    --------
    >>> import companion as cp
    >>> cp.derivations.moments("moran").expected
    -1/(n - 1)
    >>> cp.derivations.moments("bb", "free_sampling").evaluate(p=1, S0=24, S1=48, S2=272)
    (12, 0)
    """
    check_choice("null", null, NULLS)
    derive, statistics = NULLS[null]
    check_choice(f"Under {null}, statistic", statistic, statistics)
    mean, square = derive(statistic)
    return Moments(statistic, null, mean, square - mean**2)
