"""Figures as a sentence shows them."""


def money(amount: float) -> str:
    return f"{amount:,.0f}" if 1000 <= abs(amount) < 1e15 else f"{amount:.4g}"


def percent(share: float, *, unlike: float | None = None) -> str:
    """With as many decimals as tell it from `unlike`, so that no sentence says that 95% is below 95%."""
    decimals = 2
    while unlike is not None and decimals < 11 and round(100 * share, decimals) == round(100 * unlike, decimals):
        decimals += 1
    return f"{100 * share:.{decimals}f}".rstrip("0").rstrip(".") + "%"


def quantity(number: float, unit: str) -> str:
    """`unit` is a plural, such as "years"."""
    shown = f"{number:,.1f}".removesuffix(".0") if 10 <= abs(number) < 1e15 else f"{number:.3g}"
    return f"{shown} {unit.removesuffix('s') if shown == '1' else unit}"
