"""The base of every group of settings. Each package declares the options that it uses."""

from pydantic import BaseModel, ConfigDict


class Options(BaseModel):
    """Frozen, closed to unknown keys, and documented by the docstring under each field."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )
