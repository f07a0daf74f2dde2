"""The Python client of manyfront. What is exported here keeps working in every later release."""

from manyfront.client.client import Client
from manyfront.client.errors import ServiceError, ServiceUnavailable, SimulationError
from manyfront.client.records import Front, Trial, Trials
from manyfront.client.study import Study

__all__ = [
    "Client",
    "Front",
    "ServiceError",
    "ServiceUnavailable",
    "SimulationError",
    "Study",
    "Trial",
    "Trials",
]
