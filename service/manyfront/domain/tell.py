"""A tell and an import, and their answers.

The row types describe the JSON for the OpenAPI document. `domain.results` reads the rows themselves, since a
model for each row would cost more than a cheap evaluation.
"""

from typing import Annotated, Any, Literal, NotRequired

from pydantic import ConfigDict, Field, SkipValidation
from typing_extensions import TypedDict

from manyfront.domain.lenient import Lenient
from manyfront.domain.trial import TrialState
from manyfront.domain.variables import Value

Outcome = Literal["stored", "duplicate", "conflict"]
_Values = Annotated[
    dict[str, float | None] | list[float | None],
    Field(description="By name or in declared order. Null, NaN or an infinity fails the trial."),
]


class _ResultRow(TypedDict):
    objectives: NotRequired[_Values]
    constraints: NotRequired[_Values]
    failed: NotRequired[Annotated[str, Field(description="Why the simulation gave no result.")]]
    metadata: NotRequired[dict[str, Any]]


class ToldRow(_ResultRow):
    id: int


class ImportedRow(_ResultRow):
    variables: dict[str, Value] | list[Value]
    excluded: NotRequired[bool]


class Tell(Lenient):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "results": [
                        {"id": 1, "objectives": {"mass": 3.1, "stiffness": 88}, "constraints": [14.2]},
                        {"id": 2, "failed": "mesh did not converge"},
                    ]
                }
            ]
        }
    )

    results: SkipValidation[list[ToldRow]]


class Receipt(TypedDict):
    id: int
    state: TrialState
    outcome: Outcome
    failure: NotRequired[str]
    warnings: NotRequired[list[str]]


class TellAnswer(TypedDict):
    results: list[Receipt]


class Import(Lenient):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "trials": [
                        {"variables": [40, 3], "objectives": [2.9, 75], "constraints": [15.1]},
                        {"variables": {"height": 55, "ribs": 6}},
                    ]
                }
            ]
        }
    )

    trials: SkipValidation[list[ImportedRow]]


class ImportAnswer(TypedDict):
    ids: Annotated[list[int], Field(description="For each row, its trial, or the one that it repeats.")]
    completed: int
    failed: int
    queued: int
    skipped: Annotated[int, Field(description="Rows with the variables and results of a stored trial.")]
    warnings: list[str]
