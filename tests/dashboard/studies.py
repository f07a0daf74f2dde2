"""Studies to look at. Their results are imported, so that no algorithm has to run."""

import random


def six_designs(client):
    """Too few for a model, so that a report of it needs no fit."""
    rows = [([n / 5], [n, (5 - n) ** 2]) for n in range(6)]
    return with_results(client, rows, variables=unit_variables(1), objectives=[{"name": "a"}, {"name": "b"}])


def unit_variables(count):
    return [{"name": f"x{index}", "lower": 0, "upper": 1} for index in range(count)]


def with_results(client, rows, **definition):
    """Each row is (variables, objectives) or (variables, objectives, constraints)."""
    study = client.create_study(**definition)
    study.add_trials(
        [dict(zip(("variables", "objectives", "constraints"), row, strict=False)) for row in rows]
    )
    return study


def bracket_row(height, ribs, paint):
    """Paint changes nothing."""
    mass, stiffness, cost = 2 * height + 3 * ribs, height**2 / 10 + 20 * ribs, 90 - height + 4 * ribs
    return [height, ribs, paint], [mass, stiffness, cost], [20 - height / 4]


def bracket(client):
    draw = random.Random(1)
    return with_results(
        client,
        [bracket_row(draw.uniform(10, 80), draw.randint(2, 9), ("red", "blue")[n % 2]) for n in range(30)],
        variables=[
            {"name": "height", "lower": 10, "upper": 80},
            {"name": "ribs", "type": "integer", "lower": 2, "upper": 9},
            {"name": "paint", "type": "choice", "values": ["red", "blue"]},
        ],
        objectives=[{"name": "mass"}, {"name": "stiffness", "goal": "maximize"}, {"name": "cost"}],
        constraints=[{"name": "stress", "upper": 16}],
    )
