"""What all models share: they are frozen, refuse unknown keys, and explain what they refuse."""

import json
import os
from collections.abc import Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from engine.model.disk import read_whole, write_whole
from engine.model.errors import InputError
from engine.model.validation import explained

FORMAT = 1


def omitted(default: Any, **limits: Any) -> Any:
    """A field that files leave out while it has its default."""
    return Field(default, exclude_if=lambda value: value == default, **limits)


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build from plain data, or raise InputError naming each key at fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise InputError(explained(error, cls, data)) from None


class Document(Model):
    """A model that is saved as a JSON file of its own."""

    format: int = Field(default=FORMAT, ge=1, le=FORMAT)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        what = cls.__name__.lower()
        try:
            data = json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"This is not a {what} file, or it is damaged: {error}.") from None
        if not isinstance(data, dict):
            raise InputError(f"This is not a {what} file: it must hold one JSON object.")
        if isinstance(version := data.get("format"), int) and version > FORMAT:
            raise InputError(f"This {what} has format {version}, from a newer Lastleg. Upgrade to open it.")
        return cls.from_dict(data)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Self:
        return cls.from_json(read_whole(path))

    def to_json(self) -> str:
        return self.model_dump_json()

    def save(self, path: str | os.PathLike[str]) -> None:
        write_whole(path, self.to_json() + "\n")
