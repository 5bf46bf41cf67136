"""Lists and moves as messages write them."""

from collections.abc import Sequence


def listed(names: Sequence[str], most: int = 5) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def signed_move(factor: str, move: float, unit: str) -> str:
    return f"{factor} {move:+g}{'%' if unit == 'percent' else ' bp'}"
