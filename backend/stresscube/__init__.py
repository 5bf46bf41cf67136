"""Stress scenarios from a notebook. The names listed here are the public ones; submodules may change."""

import importlib
import typing

if typing.TYPE_CHECKING:
    from stresscube.engine.document import from_document, to_document
    from stresscube.engine.errors import InputError
    from stresscube.engine.fitting import FitOptions, fit_model
    from stresscube.engine.history import History
    from stresscube.engine.portfolio.positions import (
        Bond,
        Currency,
        DeltaGamma,
        Linear,
        Option,
        Pillar,
        Portfolio,
        Sensitivity,
    )
    from stresscube.engine.run import run
    from stresscube.engine.scenarios.breakdown import explain_rarity
    from stresscube.engine.scenarios.hypercube import CoreFactor, Hypercube, Point
    from stresscube.engine.scenarios.scaling import scale_to_waiting_time
    from stresscube.engine.threads import use_threads
    from stresscube.intake import ReadOptions, read_history
else:
    # The engine takes seconds to import, and every command imports this package.
    _HOMES = {
        "engine.document": ("from_document", "to_document"),
        "engine.errors": ("InputError",),
        "engine.fitting": ("FitOptions", "fit_model"),
        "engine.history": ("History",),
        "engine.portfolio.positions": (
            "Bond",
            "Currency",
            "DeltaGamma",
            "Linear",
            "Option",
            "Pillar",
            "Portfolio",
            "Sensitivity",
        ),
        "engine.run": ("run",),
        "engine.scenarios.breakdown": ("explain_rarity",),
        "engine.scenarios.hypercube": ("CoreFactor", "Hypercube", "Point"),
        "engine.scenarios.scaling": ("scale_to_waiting_time",),
        "engine.threads": ("use_threads",),
        "intake": ("ReadOptions", "read_history"),
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, *(name for name in globals() if name.startswith("__"))]


__all__ = [
    "Bond",
    "CoreFactor",
    "Currency",
    "DeltaGamma",
    "FitOptions",
    "History",
    "Hypercube",
    "InputError",
    "Linear",
    "Option",
    "Pillar",
    "Point",
    "Portfolio",
    "ReadOptions",
    "Sensitivity",
    "explain_rarity",
    "fit_model",
    "from_document",
    "read_history",
    "run",
    "scale_to_waiting_time",
    "to_document",
    "use_threads",
]
