"""The vectorised loop: whole batches as numpy arrays."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyfront.client.heartbeats import Heartbeats
from manyfront.client.work import Work


def run(
    work: Work,
    simulate: Callable[[NDArray[Any]], Any],
    count: int | None,
    worker: str | None,
    lease: float | None,
) -> None:
    variables, split = work.status()["variables"], len(work.objectives)
    has_text = any(isinstance(value, str) for each in variables for value in each.get("values", ()))
    with Heartbeats(work, lease) as heartbeats:
        fields = {"count": count, "worker": worker, "lease_seconds": heartbeats.lease_seconds, "arrays": True}
        while (trials := work.ask(**fields)).status != "done":
            if not trials:
                time.sleep(trials.retry_after)
                continue
            heartbeats.hold(trials)
            try:
                designs = np.array(
                    [trial["variables"] for trial in trials], dtype=object if has_text else float
                )
                outputs = _as_table(simulate(designs), len(trials), split + len(work.constraints))
            except BaseException:
                heartbeats.drop(trials)
                work.release_all(trials)
                raise
            work.tell(
                [
                    {"id": trial["id"], "objectives": values[:split], "constraints": values[split:]}
                    for trial, values in zip(trials, outputs.tolist(), strict=True)
                ]
            )
            heartbeats.drop(trials)


def _as_table(result: Any, rows: int, columns: int) -> NDArray[np.float64]:
    table = np.asarray(np.column_stack(result) if isinstance(result, tuple) else result, dtype=float)
    if table.shape != (rows, columns) and (columns, table.shape) != (1, (rows,)):
        raise ValueError(
            f"The function returned an array of shape {table.shape}. Return ({rows}, {columns}): "
            "a row for each design, with the objectives and then the constraints."
        )
    return table.reshape(rows, columns)
