"""A user's preferences, and the short list of designs that they lead to."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, WrapValidator

from manyfront.domain.definition import Limited
from manyfront.domain.lenient import Count, Lenient, Number, is_absent, scalar
from manyfront.domain.trial import Outputs
from manyfront.domain.variables import Value

Status = Literal["ok", "limits_not_met", "infeasible", "too_few_results"]
Role = Literal["compromise", "preferred", "best", "spread", "alternative", "nearest"]

_NUMBER: TypeAdapter[float] = TypeAdapter(Number)


class Range(Limited):
    """A value on a limit meets it."""


def _read_limit(value: Any, _union: Any) -> Range | float | None:
    """Chooses the branch itself, so that a mistake gets one message and a pointer into the body."""
    if is_absent(value):
        return None
    return Range.model_validate(value) if isinstance(scalar(value), dict) else _NUMBER.validate_python(value)


Limit = Annotated[Range | Number | None, WrapValidator(_read_limit)]


class Recommend(Lenient):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"count": 3, "weights": {"mass": 2}, "limits": {"stress": {"upper": 15}}}]
        }
    )

    count: Count | None = Field(None, description="Absent: three more than there are objectives.")
    weights: dict[str, Any] | list[Any] = Field(
        {}, description="How much each objective matters, by name or in order. One left out has weight 1."
    )
    aspirations: dict[str, Any] | list[Any] = Field(
        {}, description="The values of objectives that would satisfy you, by name or in order."
    )
    limits: dict[str, Limit] = Field(
        {},
        description="`lower`, `upper` or both for an objective, a constraint or a numeric variable. "
        "A bare number is the worst value that you accept of an objective or a one-sided constraint.",
    )


class Recommended(BaseModel):
    id: int
    variables: dict[str, Value]
    objectives: Outputs
    constraints: Outputs
    role: Role
    reason: str = Field(description="Why it is on the list, and how it compares with the first.")
    best_in: list[str] = Field(description="The objectives in which no eligible design is better.")
    gains: dict[str, float] = Field(description="By how much it beats the first design, where it does.")
    gives_up: dict[str, float] = Field(description="By how much the first design beats it, where it does.")
    misses: dict[str, float] = Field(description="By how much it is beyond each limit that it breaks.")


class Recommendation(BaseModel):
    status: Status
    detail: str
    front_size: int
    eligible: int = Field(description="How many designs of the front the list was chosen from.")
    designs: list[Recommended]
