"""A small study, and a short way to read a table for it."""

from manyfront.domain.definition import Definition
from manyfront.domain.limits import Limits
from manyfront.tables import TableOptions, read_table

CLEAN = "height,steel,mass,stress\n12.5,S235,3.75,1500\n80,Stähl 2,0.5,-2\n"


def study(variables, objectives, constraints=()):
    return Definition(
        variables=[{"name": v, "lower": 0, "upper": 100} if isinstance(v, str) else v for v in variables],
        objectives=[{"name": name} for name in objectives],
        constraints=[{"name": name, "upper": 1} for name in constraints],
    )


STUDY = study(
    ["height", {"name": "steel", "type": "choice", "values": ["S235", "Stähl 2"]}], ["mass"], ["stress"]
)


def read(file, definition=STUDY, limits=None, **options):
    body = file.encode() if isinstance(file, str) else file
    return read_table(body, definition, TableOptions(**options), limits or Limits())
