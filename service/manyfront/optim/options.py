"""The base of every algorithm's options."""

from typing import Self

from pydantic import BaseModel, ConfigDict

from manyfront.optim.contract import Problem


class OptionError(ValueError):
    """An option that cannot work for this problem. The message says what would."""

    def __init__(self, option: str, message: str) -> None:
        super().__init__(message)
        self.option = option


class Options(BaseModel):
    """Subclasses import no algorithm, so that listing and checking options loads no model code."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    def resolved(self, problem: Problem) -> Self:
        """A copy with the defaults that depend on the problem filled in. Raises `OptionError`."""
        return self

    @property
    def default_count(self) -> int:
        """How many designs an ask gets when it does not say."""
        raise NotImplementedError
