"""Digests of settings and of code, by which stored work is known to be still valid."""

from __future__ import annotations

import ast
import hashlib
import json
import re
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

OWN_PACKAGES = ("factorcount", "factorcount_experiments")
# These two stand in place of a file's digest.
UNSTEADY = "changed while it ran"
WRITTEN = "written by the code itself"

_COMMENT = re.compile(rb"(^\s*|  )#( .*)?$")
_DOCUMENTED = ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef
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
        if Path(path).is_file() and str(path).endswith(".py"):
            return module_digest(Path(path).read_bytes())
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    return None


def module_digest(text: bytes) -> str:
    """Of a user's module, whatever its comments, docstrings and layout."""
    try:
        return digest(ast.dump(without_docstrings(text)))
    except (SyntaxError, ValueError):
        return digest(text)


def without_docstrings(text: bytes) -> ast.Module:
    tree = ast.parse(text)
    for node in list(_statements(tree)):
        if isinstance(node, _DOCUMENTED) and ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
    return tree


def is_users(path: str) -> bool:
    """Whether a file or a folder is neither the system's, a library's nor this project's."""
    return not _NOT_USERS.search(path) and not path.startswith(_installed_folders())


def users_modules() -> dict[str, ModuleType]:
    """The loaded modules that can be imported afresh. A compiled one cannot, nor its package."""
    places = {}
    for name, module in list(sys.modules.items()):
        if type(module) is ModuleType and name not in ("__main__", "__mp_main__"):
            own = vars(module)
            with suppress(KeyError):  # the path of a package whose parent is gone
                places[name] = own.get("__file__") or next(iter(own.get("__path__") or ()), None)
    users = {name: place for name, place in places.items() if place and is_users(str(place))}
    compiled = {name.partition(".")[0] for name in users if users[name].endswith((".so", ".pyd"))}
    return {name: sys.modules[name] for name in users if name.partition(".")[0] not in compiled}


@cache
def _installed_folders() -> tuple[str, ...]:
    own = [str(path.parent) for name in OWN_PACKAGES if (path := locate(name))]
    standard = Path(sysconfig.get_path("stdlib"))
    archive = standard.with_name(f"python{sys.version_info.major}{sys.version_info.minor}.zip")
    return *own, str(standard), str(standard.resolve()), str(archive)


@cache
def own_code(module: str) -> str:
    """A digest of one of the project's modules, and of all of the project's that it imports."""
    return digest(sorted(_parsed(name, path)[0] for name, path in source_files(module).items()))


def source_files(module: str) -> dict[str, Path]:
    """The module and its imports by name, however indirect, as far as they are the project's."""
    files: dict[str, Path] = {}
    waiting = [module]
    seen = {module}
    while waiting:
        name = waiting.pop()
        path = locate(name)
        if path is not None:
            files[name] = path
            new = _parsed(name, path)[1] - seen
            seen |= new
            waiting += new
    return files


def locate(name: str) -> Path | None:
    """A module's source file, found without running anything."""
    origin = getattr(sys.modules.get(name), "__file__", None)
    if origin is None:
        parent, _, _ = name.rpartition(".")
        above = locate(parent) if parent else None
        if parent and (above is None or above.name != "__init__.py"):
            return None
        spec = PathFinder.find_spec(name, [str(above.parent)] if above else None)
        origin = spec and spec.origin
    return Path(origin) if origin and origin.endswith(".py") and Path(origin).is_file() else None


@cache
def _parsed(name: str, path: Path) -> tuple[str, set[str]]:
    """A digest of a module without its docstrings and comments, and the modules that it imports."""
    text = path.read_bytes()
    package = name if path.name == "__init__.py" else name.rpartition(".")[0]
    # Dropping lines is several times quicker than writing out the tree, and every run does this.
    lines = [_COMMENT.sub(b"", line) if b"#" in line else line for line in text.splitlines()]
    imported: set[str] = set()
    for node in _statements(ast.parse(text)):
        match node:
            case ast.Expr(ast.Constant(str()), lineno=first, end_lineno=int(last)):
                lines[first - 1 : last] = [b""] * (last - first + 1)
            case ast.Import(aliases):
                imported |= {alias.name for alias in aliases if _is_own(alias.name)}
            case ast.ImportFrom(module, aliases, level):
                module = resolve_name("." * level + (module or ""), package)
                # `from a import b` depends on the module a.b if there is one, and on a otherwise.
                members = [f"{module}.{alias.name}" for alias in aliases if _is_own(module)]
                imported |= {member if locate(member) else module for member in members}
    return digest(b"\n".join(line for line in lines if line.strip())), imported


def _is_own(module: str) -> bool:
    return module.partition(".")[0] in OWN_PACKAGES


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for inner in getattr(node, block, ()):
            yield from _statements(inner)
