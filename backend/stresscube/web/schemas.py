"""The parts that request and response shapes are made of."""

import datetime
from typing import Annotated, Generic, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from stresscube.engine.stated import WHOLE, Stated

Item = TypeVar("Item")

MAX_NAME = 200


def _storable(text: str) -> str:
    if "\0" in text:
        raise ValueError("Text cannot hold a NUL character")
    return text


Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME), AfterValidator(_storable)]
FactorName = Annotated[str, Field(min_length=1, max_length=1000)]
Prose = Annotated[str, Field(max_length=20_000), AfterValidator(_storable)]
Id = Annotated[str, Field(min_length=1, max_length=64), AfterValidator(_storable)]
# Far above any amount in any currency, yet its square and sums of those stay finite.
Number = Annotated[float, Field(strict=True, ge=-1e18, le=1e18)]
Count = Annotated[int, Field(ge=1, le=2**31 - 1), WHOLE]
# The largest whole number that JavaScript holds exactly.
MAX_SEED = 2**53 - 1
Seed = Annotated[int, Field(ge=0, le=MAX_SEED), WHOLE]
Dof = Annotated[
    Number, Field(description="The copula's degrees of freedom. Fewer make joint extremes likelier.")
]


class Body(Stated):
    """What a client sends."""


class View(BaseModel):
    """What a client gets. It can be read from the attributes of a row or of an engine object."""

    model_config = ConfigDict(from_attributes=True, allow_inf_nan=False)


class RecordView(View):
    id: str
    name: str
    created_at: datetime.datetime


class Rename(Body):
    name: Name


class Paging(Body):
    limit: int = Field(default=100, ge=1, le=1000)
    offset: int = Field(default=0, ge=0, le=2**31 - 1)


class Page(View, Generic[Item]):
    """Newest first. `total` counts every match, on this page or not."""

    items: list[Item]
    total: int
