"""Commands that help to choose a design."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any

import typer

from manyfront.cli.connection import DEFAULT_DATABASE, AsJson, Database, StudyName, Token, Url, open_study
from manyfront.cli.output import CommandError, print_json, print_table, say
from manyfront.cli.pairs import read_design, read_limits, read_numbers
from manyfront.cli.results import print_designs


def _pairs(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"{text} Repeat it for more.")


def recommend(
    study: StudyName,
    count: Annotated[int | None, typer.Option(min=1, help="How many designs to list.")] = None,
    weights: Annotated[
        list[str] | None, _pairs("--weight", "NAME=VALUE", "How much an objective matters; 1 if absent.")
    ] = None,
    aspirations: Annotated[
        list[str] | None, _pairs("--aspiration", "NAME=VALUE", "A value that would satisfy you.")
    ] = None,
    limits: Annotated[
        list[str] | None,
        _pairs("--limit", "LIMIT", "'mass<=3', 'ribs>=4', or mass=3 for the worst you accept."),
    ] = None,
    url: Url = None,
    token: Token = None,
    database: Database = DEFAULT_DATABASE,
    as_json: AsJson = False,
) -> None:
    """Give a short list from the front, with why each design is on it."""
    wishes = read_numbers(weights or []), read_numbers(aspirations or []), read_limits(limits or [])
    with open_study(study, url, token, database) as found:
        answer = found.recommend(count=count, weights=wishes[0], aspirations=wishes[1], limits=wishes[2])
    if as_json:
        return print_json(answer)
    say(answer["detail"])
    print_designs(answer["designs"])
    for design in answer["designs"]:
        say(f"Trial {design['id']}: {design['reason']}")
    return None


def predict(
    study: StudyName,
    values: Annotated[list[str] | None, typer.Argument(metavar="NAME=VALUE...", help="The design.")] = None,
    trial: Annotated[int | None, typer.Option(help="Take the other variables from this trial.")] = None,
    url: Url = None,
    token: Token = None,
    database: Database = DEFAULT_DATABASE,
    as_json: AsJson = False,
) -> None:
    """Predict the results of a design that has not been run, with intervals."""
    with open_study(study, url, token, database) as found:
        base = {} if trial is None else _design_of(found.trials(), trial)
        answer = found.predict([base | read_design(values or [], found.status()["variables"])])
    if as_json:
        return print_json(answer)
    say(answer["detail"])
    for prediction in answer["predictions"]:
        estimates = prediction["objectives"] | prediction["constraints"]
        header = ["", "mean", f"{answer['level']:.0%} from", "to"]
        print_table(header, ([name, e["mean"], e["lower"], e["upper"]] for name, e in estimates.items()))
        if prediction["constraints"]:
            say(f"The chance that it is feasible is {prediction['feasible_probability']:.0%}.")
        for warning in prediction["warnings"]:
            say(f"Warning: {warning}")
    return None


def _design_of(trials: Iterable[Mapping[str, Any]], trial_id: int) -> dict[str, Any]:
    for trial in trials:
        if trial["id"] == trial_id:
            return dict(trial["variables"])
    raise CommandError(f"The study has no trial {trial_id}.")


def model(
    study: StudyName,
    url: Url = None,
    token: Token = None,
    database: Database = DEFAULT_DATABASE,
    as_json: AsJson = False,
) -> None:
    """Say how far predictions can be trusted, and which variables matter."""
    with open_study(study, url, token, database) as found:
        report = found.model()
    if as_json:
        return print_json(report)
    say(report["detail"])
    if outputs := report["objectives"] | report["constraints"]:
        rows = (
            [name, o["verdict"], o["r2"], o["rmse"], _leaders(o["importance"])] for name, o in outputs.items()
        )
        print_table(["", "verdict", "R²", "RMSE", "depends most on"], rows)
    return None


def _leaders(importance: Mapping[str, float]) -> str:
    ranked = sorted(importance.items(), key=lambda item: -item[1])[:5]
    return ", ".join(f"{name} {share:.0%}" for name, share in ranked if share >= 0.01)
