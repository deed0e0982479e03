"""The scales on which results are stored, and their conversion to p-values and z-values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from simstudy.analysis._errors import InputError, check_choice, quote
from simstudy.analysis._journal import Journal
from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._tails import normal_score, two_sided_p

KINDS = {
    "p": "p-values",
    "z": "z-values",
    "t": "t-values",
    "f": "F-values",
    "neglog10p": "-log10 p",
    "lnp": "ln p",
    "one-minus-p": "1 - p",
}
LARGEST_Z = 37.0  # its p-value is 1e-299, near the least that a float holds
ROUNDING = 1e-9  # sums of probabilities can pass 1 by this much
MOST_CODES = 2  # so few distinct values out of range are codes for missing

Refusal = Callable[[Bools, str], None]  # raises an error about the first marked value, if any


@dataclass(frozen=True)
class Scale:
    """One of `KINDS`, with its degrees of freedom if they are known."""

    kind: str
    df: tuple[float, ...] = ()

    @classmethod
    def given(cls, kind: str | None, df: float | str | Iterable[float] | None) -> "Scale | None":
        """Return what the options say, or None if they say nothing."""
        check_choice("--kind", kind, KINDS)
        if df is None:
            return cls(kind) if kind else None
        parts = df.split(",") if isinstance(df, str) else df if isinstance(df, Iterable) else [df]
        try:
            numbers = tuple(float(part) for part in parts)
        except ValueError:
            raise InputError("--df", f"{quote(df)} is no number, nor a pair such as 3,24") from None
        if kind is None:
            kind = "f" if len(numbers) == 2 else "t"
        needed = {"z": 1, "t": 1, "f": 2}.get(kind)
        if len(numbers) != needed or not all(n > 0 for n in numbers) or numbers[:-1] == (np.inf,):
            cause = "must be a positive number for t-values, or two, as in 3,24, for F-values"
            raise InputError("--df", cause)
        return cls("f" if kind == "f" else "t", numbers)

    def __str__(self) -> str:
        freedom = " and ".join(f"{df:g}" for df in self.df)
        return KINDS[self.kind] + (f" with {freedom} degrees of freedom" if freedom else "")

    def convert(
        self, values: Floats, refuse: Refusal, journal: Journal
    ) -> tuple[Floats, Floats | None]:
        """Return the p-values and, where the values have signs, the z-values."""
        if self.kind in ("z", "t"):
            is_normal = self.df in ((), (np.inf,))
            z = values if is_normal else normal_score(values, self.df[0])
            z = np.clip(z, -LARGEST_Z, LARGEST_Z)
            return two_sided_p(z), z
        if self.kind == "f":
            _refuse_outside(values, values < 0, "is negative, so it is no F-value", refuse)
            first, second = self.df
            if second == np.inf:
                return special.chdtrc(first, first * values), None
            return special.fdtrc(first, second, values), None
        if self.kind in ("p", "one-minus-p"):
            outside = (values < -ROUNDING) | (values > 1 + ROUNDING)
            _refuse_outside(values, outside, "is outside [0, 1], so it is no p-value", refuse)
            return np.clip(values if self.kind == "p" else 1 - values, 0, 1), None
        return self._from_logarithms(values, refuse, journal)

    def _from_logarithms(
        self, values: Floats, refuse: Refusal, journal: Journal
    ) -> tuple[Floats, Floats | None]:
        # No p-value exceeds 1, so log p and -log p cannot be confused.
        p = np.power(10.0 if self.kind == "neglog10p" else np.e, -np.abs(values))
        sides = [values < -ROUNDING, values > ROUNDING]
        if not all(side.any() for side in sides):
            return p, None
        rarer = min(sides, key=lambda side: np.unique(values[side]).size)
        if is_coded(values, rarer):
            _refuse_outside(values, rarer, "differs in sign from the other logarithms", refuse)
        journal.warnings.append(
            "The logarithms have both signs. They were read as FreeSurfer writes them: of "
            "two-sided p-values, with the sign of the effect."
        )
        return p, np.sign(values) * np.minimum(-special.ndtri(p / 2), LARGEST_Z)


def is_coded(values: Floats, odd: Bools) -> bool:
    """Tell whether the `odd` values are so few in kind that they look like codes for missing."""
    codes = np.unique(values[odd])
    return 0 < codes.size <= MOST_CODES and not odd.all()


def missing_advice(values: Floats, odd: Bools) -> str:
    """Return the option that sets the `odd` values aside."""
    return " ".join(f"--missing {code:.8g}" for code in np.unique(values[odd]))


def _refuse_outside(values: Floats, outside: Bools, cause: str, refuse: Refusal) -> None:
    if is_coded(values, outside):
        cause += f"; if it marks a missing value, give {missing_advice(values, outside)}"
    refuse(outside, cause)


def is_two_sided(p: Floats, z: Floats) -> bool:
    """Tell whether p is the two-sided p-value of z, up to rounding or a t distribution's tails."""
    return bool(np.abs(p - two_sided_p(z)).max() < 0.1)
