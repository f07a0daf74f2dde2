"""What a user says to create a study."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from manyfront.domain.errors import shown, suggestion
from manyfront.domain.lenient import Count, Label, Lenient, Number, Seconds, field_error
from manyfront.domain.variables import Variable, is_none

_GOALS = {
    spelling: f"{stem}imize" for stem in ("min", "max") for spelling in (stem, f"{stem}imize", f"{stem}imise")
}


def _goal(value: Any) -> Any:
    return _GOALS.get(value.strip().lower(), value) if isinstance(value, str) else value


class Objective(Lenient):
    name: Label
    goal: Annotated[Literal["minimize", "maximize"], BeforeValidator(_goal)] = "minimize"
    worst: Number | None = Field(
        None, description="Values beyond this are of no use. It is the hypervolume's reference."
    )

    @property
    def sign(self) -> float:
        """The factor that turns this objective into one to minimise, and back."""
        return 1.0 if self.goal == "minimize" else -1.0


class Limited(Lenient):
    lower: Number | None = Field(None, exclude_if=is_none)
    upper: Number | None = Field(None, exclude_if=is_none)

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if self.lower is None and self.upper is None:
            raise ValueError("Give `lower`, `upper` or both.")
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise field_error(
                "upper", f"`upper` ({self.upper:g}) must not be below `lower` ({self.lower:g})."
            )
        return self


class Constraint(Limited):
    """An output of the simulator with a limit. A value on the limit is feasible."""

    name: Label


class LinearConstraint(Limited):
    """A limit on a weighted sum of variables, which no chosen design breaks."""

    terms: dict[str, Number] = Field(min_length=1, description="Each variable's coefficient, by name.")


class Definition(Lenient):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "name": "bracket",
                    "variables": [
                        {"name": "height", "lower": 10, "upper": 80},
                        {"name": "ribs", "type": "integer", "lower": 2, "upper": 9},
                    ],
                    "objectives": [{"name": "mass"}, {"name": "stiffness", "goal": "maximize", "worst": 40}],
                    "constraints": [{"name": "stress", "upper": 16}],
                    "budget": 150,
                    "algorithm": "dcdrea-plus",
                }
            ]
        }
    )

    name: str | None = Field(
        None, pattern=r"^[A-Za-z][\w.-]*$", max_length=200, description="Usable in a path in place of `id`."
    )
    variables: list[Variable] = Field(min_length=1)
    objectives: list[Objective] = Field(min_length=1)
    constraints: list[Constraint] = Field([], description="Outputs of the simulator with limits.")
    linear_constraints: list[LinearConstraint] = Field([], description="Known before simulating.")
    budget: Count | None = Field(None, description="How many trials may be handed out. Absent: no end.")
    mode: Literal["expensive", "cheap"] | None = Field(None, description="Picks the default algorithm.")
    algorithm: str | None = Field(None, description="One of `GET /algorithms`.")
    options: dict[str, Any] = Field(
        {}, description="The algorithm's options, as `GET /algorithms` lists them."
    )
    seed: Annotated[int, Field(ge=0, lt=2**128)] | None = Field(None, description="Drawn when absent.")
    lease_seconds: Seconds | None = Field(None, description="Absent: trials never expire.")

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        seen = set()
        for group in ("variables", "objectives", "constraints"):
            for index, item in enumerate(getattr(self, group)):
                if item.name in seen:
                    rule = "Names must be unique across variables, objectives and constraints."
                    raise field_error((group, index, "name"), f"{shown(item.name)} is used twice. {rule}")
                seen.add(item.name)
        return self

    @model_validator(mode="after")
    def _check_terms(self) -> Self:
        types = {variable.name: variable.type for variable in self.variables}
        for index, constraint in enumerate(self.linear_constraints):
            for name in constraint.terms:
                path = ("linear_constraints", index, "terms", name)
                if name not in types:
                    raise field_error(path, f"There is no variable {shown(name)}. {suggestion(name, types)}")
                if types[name] == "choice":
                    raise field_error(path, f"{shown(name)} is a choice, which cannot be summed. Remove it.")
        return self
