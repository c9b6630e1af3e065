"""Digests of settings and of code, by which stored work is known to be still valid."""

import hashlib
import json
import re
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import factorcount

_LIBRARY = Path(factorcount.__file__).parent
_SUITE = Path(__file__).parent
# The project's files that a simulation's numbers can depend on.
_COMPUTING = {
    _LIBRARY: (
        "*.py",
        "criteria/**/*.py",
        "criteria/**/*.csv",
        "dynamic/**/*.py",
        "noise/*.py",
        "questions/**/*.py",
    ),
    _SUITE: ("designs/**/*.py", "scoring/*.py", "simulation/*.py"),
}
# These two stand in place of a file's digest.
UNSTEADY = "changed while it ran"
WRITTEN = "written by the code itself"

_NOT_USERS = re.compile(
    r"^/(dev|proc|sys|etc|usr/share|usr/lib|System|Library|(private/)?var/db)/"
    r"|^[A-Za-z]:\\(Windows|Program Files[^\\]*|ProgramData)\\"
    r"|[/\\](site-packages|dist-packages|\.cache|\.config|\.matplotlib)([/\\]|$)"
    r"|/Library/(Caches|Fonts)/|\\AppData\\Local\\(matplotlib|Microsoft)\\|[/\\]fontlist-v.*\.json$"
)


def digest(value: Any) -> str:
    """A short digest of bytes, or of anything that JSON can hold."""
    data = value if isinstance(value, bytes) else json.dumps(value, sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()[:16]


def file_digest(path: str | Path) -> str | None:
    """None if there is no such file."""
    with suppress(OSError):
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    return None


@cache
def project_code() -> str:
    """A digest of the built-in generators and estimators, and of how their answers are scored."""
    files = (f for root, kinds in _COMPUTING.items() for kind in kinds for f in root.glob(kind))
    texts = (file.read_bytes().replace(b"\r\n", b"\n") for file in files)  # Git may change those
    return digest(sorted(map(digest, texts)))


def is_users(path: str) -> bool:
    """Whether a file or a folder is neither the system's, a library's nor this project's."""
    return not _NOT_USERS.search(path) and not path.startswith(_installed_folders())


def users_modules() -> dict[str, ModuleType]:
    """The loaded modules that can be imported afresh. A compiled one cannot, nor its package."""
    places = {}
    for name, module in list(sys.modules.items()):
        if type(module) is ModuleType and name not in ("__main__", "__mp_main__"):
            attributes = vars(module)
            with suppress(KeyError):  # the path of a package whose parent is gone
                places[name] = attributes.get("__file__") or next(
                    iter(attributes.get("__path__") or ()), None
                )
    users = {name: place for name, place in places.items() if place and is_users(str(place))}
    compiled = {name.partition(".")[0] for name in users if users[name].endswith((".so", ".pyd"))}
    return {name: sys.modules[name] for name in users if name.partition(".")[0] not in compiled}


@cache
def _installed_folders() -> tuple[str, ...]:
    standard = Path(sysconfig.get_path("stdlib"))
    archive = standard.with_name(f"python{sys.version_info.major}{sys.version_info.minor}.zip")
    return tuple(map(str, (_LIBRARY, _SUITE, standard, standard.resolve(), archive)))
