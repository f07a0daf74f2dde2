"""`make demo`: start a service, run the I-beam against it as another process, and show the front."""

import os
import secrets
import shlex
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from matplotlib.figure import Figure

from manyfront import Client, Trial

MANYFRONT = [sys.executable, "-m", "manyfront"]


@contextmanager
def service(database: Path) -> Iterator[str]:
    command = [*MANYFRONT, "serve", "--host", "127.0.0.1", "--port", "0", "--database", str(database)]
    with (
        database.with_name("service.log").open("w") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            assert process.stdout is not None
            print(announcement := process.stdout.readline(), flush=True)
            if not announcement:
                sys.exit(f"The service did not start. See {log.name}.")
            yield next(word for word in announcement.split() if word.startswith("http://"))
        finally:
            process.terminate()


def plot(trials: list[Trial], front: list[Trial], file: Path) -> None:
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes, on_front = figure.subplots(), {trial.id for trial in front}
    others = [trial for trial in trials if trial.id not in on_front]
    for label, group, style in (
        ("over the stress limit", [t for t in others if not t.feasible], {"marker": "x", "color": "#d55e00"}),
        ("dominated", [t for t in others if t.feasible], {"color": "#b4b4b4"}),
        ("on the front", front, {"color": "#0072b2"}),
    ):
        area, deflection = ([t["objectives"][name] for t in group] for name in ("area", "deflection"))
        axes.scatter(area, deflection, s=18, label=f"{label} ({len(group)})", **style)
    axes.set(xlabel="area (cm²)", ylabel="deflection (cm)", yscale="log")
    axes.set_title(f"The I-beam after {len(trials)} simulations", loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(file, dpi=130)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for earlier in folder.glob("demo.db*"):
        earlier.unlink()
    database, picture, report = folder / "demo.db", folder / "front.png", folder / "report.html"
    os.environ["MANYFRONT_TOKEN"] = token = secrets.token_hex()  # for this run's processes alone
    with service(database) as url:
        subprocess.run([sys.executable, Path(__file__).with_name("simulator.py"), url], check=True)
        subprocess.run([*MANYFRONT, "front", "i-beam", "--url", url], check=True)
        subprocess.run([*MANYFRONT, "report", "i-beam", "--url", url, "-o", report], check=True)
        study = Client(url, token).study("i-beam")
        plot(list(study.trials()), study.front().trials, picture)
    command = os.path.relpath(Path(sys.executable).with_name("manyfront"))
    print(f"Saved a plot of the front as {picture}\n\nFor the dashboard, run")
    print(f"    {shlex.join([command, 'serve', '--database', str(database)])}")
    print("and open http://127.0.0.1:8000/#/studies/i-beam")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "demo-output"))
