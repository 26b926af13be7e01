"""Check a call's keywords against the config's models, and name their faults in the same way."""

import os
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.project.document import Document
from hydrofreq.project.problems import problems

Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], keywords: Mapping[str, Any]) -> Model:
    settings = plain(keywords)
    try:
        return model.model_validate(settings)
    except ValidationError as error:
        found = " ".join(f"{line}." for line in problems(error, Document(settings)))
        raise HydrofreqError(msg("Wrong arguments. {faults}", faults=found)) from None


def plain(value: Any) -> Any:
    """With arrays, NumPy's numbers and paths as the lists, numbers and text that a config holds."""
    if isinstance(value, Mapping):
        return {str(plain(key)): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value
