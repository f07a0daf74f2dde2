"""How accurate a study's models are, in figures and in words."""

from manyfront.domain.definition import Definition
from manyfront.domain.insight import ModelReport, OutputModel, Verdict
from manyfront.optim.insight.models import FEWEST_RESULTS
from manyfront.studies.insight.learnt import Learnt
from manyfront.studies.insight.reasons import listed

_VERDICTS: dict[Verdict, str] = {
    "poor": "Do not trust the predictions or the importances for {}: left-out results are predicted badly. "
    "There may be too few results, or too much noise.",
    "rough": "Trust the trends of {}, but not the exact values.",
    "good": "The predictions for {} can be trusted near the results.",
    "constant": "Every result has the same {}, so there is nothing to model.",
}


def output_names(definition: Definition) -> list[str]:
    return [o.name for o in definition.objectives] + [c.name for c in definition.constraints]


def report(definition: Definition, learnt: Learnt) -> ModelReport:
    outputs, variables = {}, [variable.name for variable in definition.variables]
    if models := learnt.models:
        columns = models.accuracy, models.importance.tolist(), models.y.T.tolist(), models.left_out.T.tolist()
        for name, accuracy, shares, observed, predicted in zip(
            output_names(definition), *columns, strict=True
        ):
            importance = dict(zip(variables, shares, strict=True))
            outputs[name] = OutputModel(
                **vars(accuracy), importance=importance, observed=observed, predicted=predicted
            )
    return ModelReport(
        status=learnt.status,
        detail=in_words(definition, learnt),
        verdict=learnt.verdict,
        trustworthy=learnt.trustworthy,
        objectives={o.name: outputs[o.name] for o in definition.objectives if models},
        constraints={c.name: outputs[c.name] for c in definition.constraints if models},
        trial_ids=learnt.ids.tolist() if models else [],
    )


def in_words(definition: Definition, learnt: Learnt) -> str:
    if learnt.status == "fit_failed":
        return "The models could not be fitted, and the service's log says why. The study is not affected."
    if learnt.models is None:
        sentences = [
            f"There are too few results for a model: it needs {FEWEST_RESULTS} different ones, "
            f"and the study has {len(learnt.ids)}."
        ]
    else:
        verdicts = list(zip(output_names(definition), learnt.models.accuracy, strict=True))
        sentences = [
            sentence.format(listed(names))
            for verdict, sentence in _VERDICTS.items()
            if (names := [name for name, accuracy in verdicts if accuracy.verdict == verdict])
        ]
    if learnt.penalties:
        sentences.append(f"Results that look like penalty values were left out: {learnt.penalties}.")
    return " ".join(sentences)
