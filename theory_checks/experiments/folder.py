"""The folder of a sweep: what it was made with, and whether a command may use it."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

import pzrl_ref
from pzrl_ref.errors import InvalidInputError
from theory_checks.formats.documents import SCHEMA, json_document, jsonable, write_text

T = TypeVar("T")

_SETTINGS = "settings.json"
_IMPLIED: dict[str, Any] = {"own factors": {}, "factors file": ""}
"""Settings that a folder may lack."""


class Folder:
    """A folder keeps its own settings, so a later command or version needs only its name."""

    def __init__(self, path: Path, command: str) -> None:
        if path.exists() and not path.is_dir():
            raise InvalidInputError(f"{path} is not a folder; give --out another name")
        self.path = path
        self.runs = path / "runs"
        self._command = command
        self._settings = self._read() if (path / _SETTINGS).exists() else {}
        if (maker := self.stored("command", str, command)) != command:
            raise InvalidInputError(
                f"{path} is not a folder of pzrl {command} (its command was {maker}); "
                "give --out another folder"
            )
        self.version = self.stored("version", str, pzrl_ref.__version__)
        """That of the program which made it."""

    @property
    def is_new(self) -> bool:
        return not self._settings

    @property
    def is_of_this_version(self) -> bool:
        return self.version == pzrl_ref.__version__

    def holds(self, name: str) -> bool:
        return name in self._settings

    def stored(self, name: str, kind: type[T], default: T) -> T:
        """A setting of the folder, or `default` if the folder is new."""
        if self.is_new:
            return default
        try:
            return TypeAdapter(kind).validate_json(json.dumps(self._settings[name]), strict=True)
        except (KeyError, ValidationError):
            raise self.damaged(f"its {name} cannot be read") from None

    def fixed(self, name: str, kind: type[T], asked: T | None, default: T) -> T:
        """The same, for a setting that the folder's runs depend on, and so cannot change."""
        value = self.stored(name, kind, default if asked is None else asked)
        if asked is not None and jsonable(asked) != jsonable(value):
            change = "differ" if isinstance(value, dict) else f"was {value}, and is now {asked}"
            raise InvalidInputError(
                f"{self.path} was made with other settings ({name} {change}); leave them out to "
                "open it, or give --out another folder"
            )
        return value

    def claim(self, settings: Mapping[str, object], outputs: Iterable[str]) -> None:
        """Make a new folder, unless a file that no sweep wrote would be replaced."""
        if self.is_new:
            for name in (self.runs.name, *outputs):
                if (self.path / name).exists():
                    raise InvalidInputError(
                        f"{self.path} holds {name} but no {_SETTINGS}, so this command did not "
                        "make it; give --out another folder"
                    )
            self.path.mkdir(parents=True, exist_ok=True)
            self.save(settings)
        self.runs.mkdir(exist_ok=True)

    def save(self, settings: Mapping[str, object]) -> None:
        document = json_document({"version": self.version, "command": self._command, **settings})
        write_text(self.path / _SETTINGS, document + "\n")

    def keeps_its_outputs(self, settings: Mapping[str, object], outputs: Iterable[str]) -> bool:
        """Whether another version wrote them for these very settings. They are then left alone."""
        return (
            not self.is_of_this_version
            and all(self._settings.get(name) == jsonable(value) for name, value in settings.items())
            and all((self.path / name).exists() for name in outputs)
        )

    def damaged(self, why: str) -> InvalidInputError:
        return InvalidInputError(
            f"{self.path / _SETTINGS} is damaged, or is not a sweep's: {why}; "
            "give --out another folder"
        )

    def _read(self) -> dict[str, Any]:
        try:
            settings = json.loads((self.path / _SETTINGS).read_bytes())
        except (ValueError, RecursionError):
            raise self.damaged("it is not JSON") from None
        if not isinstance(settings, dict) or settings.get("schema") != SCHEMA:
            raise self.damaged(f"it does not have schema {SCHEMA}")
        return _IMPLIED | settings
