"""Lists, moves and amounts as messages write them."""

from collections.abc import Sequence


def listed(names: Sequence[str], most: int = 5) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def signed_move(factor: str, move: float, unit: str) -> str:
    return f"{factor} {move:+g}{'%' if unit == 'percent' else ' bp'}"


def amount(value: float, digits: int = 3) -> str:
    """To a few significant digits, with no exponent for sums of money."""
    value = float(f"{value:.{digits}g}")
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:g}"


def in_years(years: float) -> str:
    return f"{amount(years, 2)} years"
