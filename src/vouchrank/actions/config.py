"""The settings that stay: options of `load` and `rank`, in vouchrank.toml in the home."""

import tomllib
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from vouchrank.errors import InputError
from vouchrank.files import replacing
from vouchrank.services.home import Home
from vouchrank.settings import Settings
from vouchrank.text import printable

FILE_NAME = "vouchrank.toml"
ABOUT_INPUTS = ("input", "watch", "ignore")
"""The settings that are no options."""


def config_file() -> Path:
    return Settings.from_environment().home / FILE_NAME


def config_lock() -> AbstractContextManager[object]:
    from filelock import FileLock

    return FileLock(Home(config_file().parent).folder("run") / "config.lock")


def flag_name(name: str) -> str:
    return name.removeprefix("--").replace("_", "-").lower()


def read_config() -> dict[str, object]:
    """The options, by the flag's name without its dashes. With no file there are none."""
    return {
        name: it for name, it in read_settings(config_file()).items() if name not in ABOUT_INPUTS
    }


def read_settings(file: Path) -> dict[str, Any]:
    try:
        settings = tomllib.loads(file.read_text("utf-8-sig"))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except ValueError as error:
        raise InputError(
            f"{file} is damaged: {printable(str(error))}. Correct it, with lines such as "
            'weights = "evidence", or delete it.'
        ) from None
    return {flag_name(name): value for name, value in settings.items()}


def change_config(changes: Mapping[str, object]) -> None:
    """None takes a setting out. The file's other lines and its comments stay."""
    import tomlkit

    path = config_file()
    with config_lock():
        document = tomlkit.parse(
            path.read_text("utf-8-sig") if read_config() or path.exists() else ""
        )
        for name, value in changes.items():
            for spelling in [each for each in document if flag_name(each) == name]:
                if value is None or spelling != name:
                    del document[spelling]
            if value is not None:
                document[name] = value
        with replacing(path) as draft:
            draft.write_text(tomlkit.dumps(document), encoding="utf-8")
