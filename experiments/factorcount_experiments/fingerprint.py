"""Digests of settings and of code, by which stored work is known to be still valid."""

from __future__ import annotations

import ast
import hashlib
import json
import sys
import sysconfig
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

OWN_PACKAGES = ("factorcount", "factorcount_experiments")


def digest(value: Any) -> str:
    """A short digest of bytes, or of anything that JSON can hold."""
    data = value if isinstance(value, bytes) else json.dumps(value, sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()[:16]


@cache
def own_code(module: str) -> str:
    """`code_digest` of one of the project's modules, which do not change while it runs."""
    return code_digest(module)


def code_digest(module: str) -> str:
    """A digest of a module's source and of all the source that it imports, however indirectly."""
    files = source_files(module)
    return digest(sorted(digest(p.read_bytes().replace(b"\r\n", b"\n")) for p in files.values()))


def source_files(module: str) -> dict[str, Path]:
    """The module and its imports by name, leaving out third-party and standard libraries."""
    packages = {module.partition(".")[0], *OWN_PACKAGES}
    files: dict[str, Path] = {}
    waiting = [module]
    seen = {module}
    while waiting:
        name = waiting.pop()
        path = locate(name)
        if path is None or (name.partition(".")[0] not in packages and is_installed(path)):
            continue
        files[name] = path
        new = _imports(name, path) - seen
        seen |= new
        waiting += new
    return files


def is_installed(path: Path) -> bool:
    """Whether a file belongs to Python or to an installed package."""
    in_packages = {"site-packages", "dist-packages"} & set(path.parts)
    return bool(in_packages) or path.is_relative_to(sysconfig.get_path("stdlib"))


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


def _imports(name: str, path: Path) -> set[str]:
    package = name if path.name == "__init__.py" else name.rpartition(".")[0]
    # `from a import b` depends on the module a.b if there is one, and on a otherwise.
    return {
        f"{module}.{member}" if member and locate(f"{module}.{member}") else module
        for module, member in _imported_names(path.read_bytes(), package)
    }


@cache
def _imported_names(source: bytes, package: str) -> set[tuple[str, str | None]]:
    names: set[tuple[str, str | None]] = set()
    try:
        tree = ast.parse(source)
    except SyntaxError:
        return names
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {(alias.name, None) for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names |= {(module, alias.name) for alias in node.names}
    return names
