"""The YAML files: the project's, and a user's beside them."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

import yaml
from hydra import compose, initialize_config_dir
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from factorcount.decoding import decoded
from factorcount.errors import InputError, unknown

GROUPS = ("experiment", "model", "innovation", "backend")

# Keys whose values are text, though YAML would read 12:00:00 as 43200, and 2024_101 as 2024101.
AS_TYPED = ("walltime", "account", "queue")
_LIKE_A_NUMBER = re.compile(rf"(\b(?:{'|'.join(AS_TYPED)})[\"']?:[ \t]+)(\d[\w:.]*)(?=\s|[,}}]|$)")

Keys = dict[str, Any]


@dataclass(frozen=True)
class Catalogue:
    """The text of each config file, by its path without the ending."""

    texts: dict[str, str]

    def names(self, group: str) -> list[str]:
        return sorted(path.partition("/")[2] for path in self.texts if path.startswith(f"{group}/"))

    def defaults(self) -> Keys:
        return self.read("config")

    def require(self, group: str, name: object) -> None:
        if str(name) not in self.names(group):
            error = unknown(group, name, self.names(group))
            raise InputError(f"{error} Your own go in DIR/{group}/, with --config-dir DIR.")

    def load(self, group: str, name: object) -> Keys:
        """A file's keys, after Hydra has merged the files that it lists under `defaults`."""
        self.require(group, name)
        path = f"{group}/{name}"
        if "defaults" not in (settings := self.read(path)):
            return settings
        settings = self._compose(path)
        # Hydra nests a file under its folders' names, unless it says `# @package _global_`.
        for folder in path.split("/")[:-1]:
            if isinstance(settings.get(folder), dict):
                inner = settings.pop(folder)
                settings |= inner
        return settings

    def read(self, path: str) -> Keys:
        """A file by itself, as Hydra would read it, at a small part of the cost of composing."""
        with _reading(path):
            settings = deepcopy(_parsed(self.texts[path]))
            if not isinstance(settings, dict):
                raise ValueError("it must map keys to values.")
            return cast(Keys, settings)

    def _compose(self, path: str) -> Keys:
        """All files lie in one tree: in Hydra's search path, ours would hide a user's."""
        with TemporaryDirectory() as folder, _reading(path, folder), warnings.catch_warnings():
            for place, text in self.texts.items():
                (file := Path(folder, f"{place}.yaml")).parent.mkdir(parents=True, exist_ok=True)
                file.write_text(text, encoding="utf-8")
            # A file's own keys win whether or not it lists `_self_`, as users expect.
            warnings.filterwarnings("ignore", ".*_self_.*")
            with initialize_config_dir(folder, version_base="1.3"):
                return cast(Keys, OmegaConf.to_container(compose(f"{path}.yaml")))


@lru_cache(maxsize=256)
def _parsed(text: str) -> Any:
    """A sweep reads the same files for each of its points."""
    return OmegaConf.to_container(OmegaConf.create(text or "{}"))


@contextmanager
def _reading(path: str, folder: str = "\0") -> Iterator[None]:
    try:
        yield
    except (
        HydraException,
        OmegaConfBaseException,
        yaml.YAMLError,
        ValueError,
        AssertionError,
    ) as error:
        cause = str(error).partition("\n\n")[0].replace(f"{folder}/", "")
        if "Could not override" in cause:
            cause = "`override` has no place in its defaults. Write a key, as in `model: model4`."
        raise InputError(f"Cannot read {path}.yaml: {cause}") from None


@contextmanager
def open_catalogue(config_dir: str | Path | None = None) -> Iterator[Catalogue]:
    """The project's files and those of `config_dir`."""
    packaged = packaged_folder()
    texts = {file.relative_to(packaged): text_of(file) for file in packaged.rglob("*.yaml")}
    own_files = user_files(Path(config_dir)) if config_dir else ()
    for place, file in own_files:
        text = text_of(file)
        if texts.setdefault(place, text) != text:
            raise InputError(
                f"{file} has the name of a built-in config file. Rename it: settings go in "
                "experiment/NAME.yaml, and a model in model/NAME.yaml."
            )
    yield Catalogue({place.with_suffix("").as_posix(): text for place, text in texts.items()})


def packaged_folder() -> Path:
    package = Path(__file__).parents[1]
    # A checkout reads its own conf/: the copy that an editable install takes goes stale.
    return package / "conf" if (package / "conf").is_dir() else package.parents[1] / "conf"


def user_files(folder: Path) -> Iterator[tuple[Path, Path]]:
    """Each of a user's files, with its place in the tree."""
    if not folder.is_dir():
        raise InputError(f"--config-dir {folder} is not a folder.")
    for pattern in ("*.y*ml", *(f"{group}/**/*.y*ml" for group in GROUPS)):
        for file in sorted(folder.glob(pattern)):
            place = file.relative_to(folder).with_suffix(".yaml")
            if file.name.startswith("."):
                continue
            loose_model = len(place.parts) == 1 and place.stem != "config"
            yield "model" / place if loose_model else place, file


def text_of(file: Path) -> str:
    return _LIKE_A_NUMBER.sub(r'\1"\2"', decoded(file.read_bytes())[0])
