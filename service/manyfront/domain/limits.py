"""How much one request may ask for."""

from pydantic import BaseModel, PositiveInt


class Limits(BaseModel):
    max_variables: PositiveInt = 1000
    max_objectives: PositiveInt = 50
    max_constraints: PositiveInt = 200
    max_count: PositiveInt = 10_000
    max_expensive_count: PositiveInt = 1000
    max_metadata_bytes: PositiveInt = 64 * 1024
    max_body_bytes: PositiveInt = 32 * 1024 * 1024
    max_workbook_bytes: PositiveInt = 128 * 1024 * 1024
    max_nesting: PositiveInt = 32
    max_waiting_fits: PositiveInt = 256
