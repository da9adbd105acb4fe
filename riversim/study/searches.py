"""The schema of rival hypotheses, and of the searches that a study can ask for."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from riversim.study.fields import Amount, Mistake, Part, Text, blank_is_empty

SEARCH_KEYS = ("hypotheses", "sweep", "optimize", "sensitivity")
SHARED_KEYS = ("format", "title", "description", "units", "years", "replicates", "seed", *SEARCH_KEYS)


class Hypothesis(Part):
    """Another way the river might work: the study with some values changed."""

    label: Text | None = None
    description: Text | None = None
    weight: Amount | None = Field(None, description="How likely it is, against the others' weights.")
    set: Annotated[dict[str, Any], BeforeValidator(blank_is_empty), Field(max_length=200)] = Field(
        {}, description="Values by path, as for --set."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        for path in self.set:
            if (top := path.split(".")[0].strip()) in SHARED_KEYS:
                mend = "All hypotheses share it, so that they can be compared. Set it for the whole study."
                raise Mistake(f"a hypothesis cannot change '{top}'", mend, ("set", path))
        return self


def check_weights(hypotheses: dict[str, Hypothesis]) -> dict[str, Hypothesis]:
    weights = {name: one.weight for name, one in hypotheses.items()}
    if any(weight is not None for weight in weights.values()):
        for name in (name for name, weight in weights.items() if weight is None):
            raise Mistake("the key 'weight' is missing", "Give every hypothesis a weight, or none.", (name,))
        if not any(weights.values()):
            raise Mistake("every weight is zero", "Give at least one hypothesis a weight above zero.")
    return hypotheses
