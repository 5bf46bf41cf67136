"""Problems in plain words, and the rule that keeps many tests from raising false alarms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

FALSE_ALARMS = 0.05
"""The chance that a whole family of tests finds anything in a model that is right."""


@dataclass(frozen=True)
class Finding:
    """A `problem` makes risk figures wrong; a `caution` is worth knowing. `factors` is empty for the set."""

    severity: Literal["problem", "caution"]
    message: str
    advice: str | None = None
    factors: tuple[str, ...] = ()


@dataclass(frozen=True)
class Verdict:
    """A test's statistic, and the chance of one as extreme if the model were right."""

    statistic: float
    p_value: float


def significant(p_value: float, tests: int) -> bool:
    """Bonferroni's rule, which holds however the tests depend on each other."""
    return p_value * tests < FALSE_ALARMS


def problems_first(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: finding.severity != "problem"))
