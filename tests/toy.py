"""Rule sets made on the spot, to test the engine apart from any regulation."""

from hazbound.authoring import Document, Inputs, Outcome, Quantity, RuleSet
from hazbound.case import Case
from hazbound.checking import content_of
from hazbound.results.result import Result
from hazbound.study import Study


def ruleset(build, inputs, outcomes=("over", "under"), **others):
    if not isinstance(inputs, type):
        inputs = Inputs.from_dict({name: Quantity(name) for name in inputs})
    return RuleSet(
        id="toy",
        version="1",
        title="Toy",
        sourcing="Made up.",
        documents=[Document("Toy")],
        inputs=inputs,
        build=build,
        outcomes={name: Outcome(name) for name in outcomes},
        example={"ruleset": "toy"},
        **others,
    )


def limited(function, limit, names, adverse=">"):
    """`over` where the function of the named inputs is on the adverse side of the limit."""

    def build(case, model):
        value = function(*map(case.quantity, names))
        indicator = model.indicator("f", value, label="f", symbol="f", limit=limit, adverse=adverse)
        model.outcome("over", indicator.exceeded)
        model.outcome("under")

    return ruleset(build, names)


def check(rules, lang="en", work=None, **inputs):
    study = Study(Case({"ruleset": "toy", **inputs}, rules), **({} if work is None else {"work": work}))
    return Result(content_of(study, advice=False)).to_dict(lang)
