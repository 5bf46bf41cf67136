"""How the engine's own JSON shapes read what people state."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic.fields import FieldInfo


def _not_a_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Input should be a whole number, not true or false")
    return value


Real = Annotated[float, Field(strict=True)]
"""Neither text nor a truth value passes for one."""
WHOLE = BeforeValidator(_not_a_truth_value)
"""Marks an int. A strict one would also refuse 5.0, and the text of a query."""


def without_nulls(sent: Any, fields: Mapping[str, FieldInfo]) -> Any:
    """Many clients write an optional field that they left unset as null."""
    if not isinstance(sent, dict) or None not in sent.values():
        return sent
    defaulted = {
        name for name, field in fields.items() if not field.is_required() and field.default is not None
    }
    return {name: value for name, value in sent.items() if value is not None or name not in defaulted}


class Stated(BaseModel):
    """It has no unknown fields and only finite numbers. Null for an optional field means its default."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _null_means_default(cls, sent: Any) -> Any:
        return without_nulls(sent, cls.model_fields)
