"""The load model that comes with the program."""

from functools import cache

from edmond_desk.advice.loads.model import LoadModel, parse_model
from edmond_desk.desk.core import shipped


@cache
def shipped_model() -> LoadModel:
    return parse_model(shipped.resource("load-model.json").read_text(encoding="utf-8"))
