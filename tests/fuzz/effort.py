"""STRESSCUBE_TEST_FUZZ_SEED, if set, replaces the usual seed and makes every search ten times as long."""

import os
import random

_CHOSEN = os.environ.get("STRESSCUBE_TEST_FUZZ_SEED")

SEED = int(_CHOSEN or 0)
DEPTH = 10 if _CHOSEN else 1


def generator(*purpose):
    """Each purpose has its own, so that adding a search changes no other."""
    return random.Random(repr((SEED, *purpose)))
