"""`riversim schema`."""

import json
from enum import StrEnum
from typing import Annotated

import typer


class Kind(StrEnum):
    study = "study"
    river = "river"


def schema(kind: Annotated[Kind, typer.Argument(help="The kind of file.")] = Kind.study) -> None:
    """Print a JSON Schema, with which editors complete and check study files."""
    from riversim.study.json_schema import river_schema, study_schema

    print(json.dumps(river_schema() if kind == Kind.river else study_schema(), indent=1))
