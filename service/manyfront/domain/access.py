"""Who may do what."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from manyfront.domain.errors import Forbidden
from manyfront.domain.lenient import Lenient

Role = Literal["viewer", "worker", "administrator"]
_ROLES: tuple[Role, ...] = ("viewer", "worker", "administrator")  # each may do all that those before it may


@dataclass(frozen=True)
class Caller:
    role: Role
    study_id: int | None = None  # the one study that a viewer or a worker may reach

    def require(self, role: Role) -> None:
        if _ROLES.index(self.role) < _ROLES.index(role):
            raise Forbidden(f"This needs the {role} role, and your token has the {self.role} role.")

    def require_study(self, study_id: int | None) -> None:
        """`None` is a study that does not exist, which only the administrator may learn."""
        if self.role != "administrator" and study_id != self.study_id:
            raise Forbidden(f"Your token is for study {self.study_id} only.")


ADMINISTRATOR = Caller("administrator")


class TokenRequest(Lenient):
    model_config = ConfigDict(json_schema_extra={"examples": [{"role": "worker"}]})

    role: Literal["worker", "viewer"]


class TokenView(BaseModel):
    id: int
    role: Literal["worker", "viewer"]
    created_at: str = Field(json_schema_extra={"format": "date-time"})


class NewToken(TokenView):
    token: str = Field(description="Shown this once. Only its hash is stored.")


class TokenList(BaseModel):
    tokens: list[TokenView]
