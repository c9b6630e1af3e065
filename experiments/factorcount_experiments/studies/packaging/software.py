"""This project as a wheel, and the versions of all else that a study needs."""

import ast
import base64
import hashlib
import re
import shutil
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import factorcount
from factorcount_experiments.config.catalogue import packaged_folder

_R_PACKAGE = re.compile(
    r"""(?:library|require|requireNamespace)\(["']?([\w.]+)|([A-Za-z][\w.]*):::?"""
)


def wheel() -> tuple[str, bytes]:
    """Its name and its bytes, made from the very files that are running."""
    suite = Path(__file__).parents[2]
    trees = {"factorcount": Path(factorcount.__file__).parent, suite.name: suite}
    trees[f"{suite.name}/conf"] = packaged_folder()
    files = {
        f"{name}/{path.relative_to(tree).as_posix()}": path.read_bytes()
        for name, tree in trees.items()
        for path in sorted(tree.rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }
    ours = metadata.distribution("factorcount")
    about = f"factorcount-{ours.version}.dist-info"
    for path in ours.files or ():
        is_kept = path.name in ("METADATA", "entry_points.txt") or "licenses" in path.parts
        if path.parts[0] == about and is_kept:
            files[path.as_posix()] = path.read_binary()
    files[f"{about}/WHEEL"] = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    lines = [f"{name},sha256={_checksum(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{about}/RECORD"] = "".join([*lines, f"{about}/RECORD,,\n"]).encode()
    return f"factorcount-{ours.version}-py3-none-any.whl", zipped(files)


def zipped(files: Mapping[str, bytes]) -> bytes:
    """Without dates, so that the same files give the same bytes."""
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = ZipInfo(name)
            entry.create_system = 3  # Unix, or unzip would ignore the run bit
            entry.external_attr = (0o100755 if name.endswith(".sh") else 0o100644) << 16
            archive.writestr(entry, data, ZIP_DEFLATED)
    return buffer.getvalue()


def requirements(files: Mapping[str, bytes]) -> tuple[list[str], list[str]]:
    """NAME==VERSION for what we and these files import, and those that came from no index."""
    imported = {name for file in files if file.endswith(".py") for name in _imports(files[file])}
    owners = metadata.packages_distributions()
    waiting = ["factorcount", *(owner for name in imported for owner in owners.get(name, ()))]
    installed: dict[str, metadata.Distribution] = {}
    while waiting:
        name = canonicalize_name(waiting.pop())
        with suppress(metadata.PackageNotFoundError):
            if name not in installed:
                installed[name] = metadata.distribution(name)
                needs = map(Requirement, installed[name].requires or ())
                waiting += [
                    n.name for n in needs if not n.marker or n.marker.evaluate({"extra": ""})
                ]
    del installed["factorcount"]
    private = [name for name, package in installed.items() if package.read_text("direct_url.json")]
    return sorted(f"{name}=={package.version}" for name, package in installed.items()), sorted(
        private
    )


def r_packages(files: Mapping[str, bytes]) -> list[str]:
    """Those that these files name, each with its version."""
    texts = [files[name].decode(errors="replace") for name in files if name.lower().endswith(".r")]
    names = sorted({"".join(match) for text in texts for match in _R_PACKAGE.findall(text)})
    if not names or not shutil.which("Rscript"):
        return names
    code = 'for (p in commandArgs(TRUE)) try(cat(p, format(packageVersion(p)), "\\n"), TRUE)'
    said = subprocess.run(
        ["Rscript", "-e", code, *names], capture_output=True, text=True, check=False
    )
    return [line.strip() for line in said.stdout.splitlines()]


def _imports(text: bytes) -> set[str]:
    names = set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            names |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module.partition(".")[0])
    return names


def _checksum(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
