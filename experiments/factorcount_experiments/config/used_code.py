"""A digest of one function in a user's file, and of all the code that it uses.

Other functions of the file, comments and layout do not count. Where it cannot be told whether a
statement matters, it counts.
"""

import ast
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

from factorcount_experiments.fingerprint import (
    OWN_PACKAGES,
    digest,
    is_installed,
    locate,
    own_code,
)

EVERYTHING = "*"
# With these, code can reach a name that it does not spell out.
_INDIRECT = {"globals", "eval", "exec", "vars", "locals", "__name__", "__file__", EVERYTHING}
_DEFINITIONS = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


def used_code(module: str, name: str) -> str:
    found: set[str] = set()
    _collect(module, frozenset({name}), found, seen=set(), home=module.partition(".")[0])
    return digest(sorted(found))


def _collect(
    module: str, names: frozenset[str], found: set[str], seen: set[object], home: str
) -> None:
    """Add to `found` the code behind these names of a module."""
    path = locate(module)
    package = module.partition(".")[0]
    if (module, names) in seen:
        return
    seen.add((module, names))
    if path is None or (is_installed(path) and package not in (home, *OWN_PACKAGES)):
        return
    if package in OWN_PACKAGES:
        if names:
            found.add(own_code(module))
        return
    statements = list(_statements(path))
    kept = _needed(statements, set(names))
    if kept:
        found.add("\n".join(map(ast.unparse, kept)))

    parent = module if path.name == "__init__.py" else module.rpartition(".")[0]
    for statement in statements:
        if statement in kept:
            for other, wanted in _imports(statement, parent, kept, names):
                _collect(other, wanted, found, seen, home)
        elif isinstance(statement, ast.Import | ast.ImportFrom):
            # Unused, but whatever that module does on being imported still happens.
            for other, _ in _imports(statement, parent, kept, names):
                _collect(other, frozenset(), found, seen, home)


def _statements(path: Path) -> Iterator[ast.stmt]:
    """What runs on import, with an import statement for each imported name."""
    try:
        body = ast.parse(path.read_bytes()).body
    except SyntaxError:
        return
    for statement in body:
        match statement:
            case ast.Expr(ast.Constant()):
                pass  # a docstring
            case ast.If(test, _, []) if ast.unparse(test) == "__name__ == '__main__'":
                pass
            case ast.Import(aliases):
                yield from (ast.Import([alias]) for alias in aliases)
            case ast.ImportFrom(module, aliases, level):
                yield from (ast.ImportFrom(module, [alias], level) for alias in aliases)
            case _:
                yield statement


def _needed(statements: list[ast.stmt], names: set[str]) -> list[ast.stmt]:
    """The statements that define `names`, those that these use, and all that may have an effect."""
    own = {
        name
        for statement in statements
        if not isinstance(statement, ast.Import | ast.ImportFrom)
        for name in _defined(statement)
    }
    kept = {statement for statement in statements if _may_have_effect(statement, own)}
    while True:
        wanted = names.union(*map(_mentioned, kept))
        if wanted & _INDIRECT:
            return statements
        new = {statement for statement in statements if _defined(statement) & wanted} - kept
        if not new:
            return [statement for statement in statements if statement in kept]
        kept |= new


def _defined(statement: ast.stmt) -> set[str]:
    match statement:
        case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
            return {name}
        case ast.Import([alias]) | ast.ImportFrom(_, [alias]) if alias.name != EVERYTHING:
            return {alias.asname or alias.name.partition(".")[0]}
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            return {name}
    return set()


def _mentioned(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _may_have_effect(statement: ast.stmt, own: set[str]) -> bool:
    """Anything but a definition may, and so may a definition that runs the file's own code."""
    if not _defined(statement):
        return True
    if isinstance(statement, _DEFINITIONS):
        run: list[ast.AST] = [*statement.decorator_list, *getattr(statement, "bases", ())]
    else:
        run = [node for node in ast.walk(statement) if isinstance(node, ast.Call)]
    return any(_mentioned(node) & own for node in run)


def _imports(
    statement: ast.stmt, parent: str, kept: list[ast.stmt], exported: frozenset[str]
) -> Iterator[tuple[str, frozenset[str]]]:
    """Each module that a statement imports, with the names of it that the kept code uses."""

    def attributes(name: str) -> frozenset[str]:
        if exported & {name, EVERYTHING} or "." in name:
            return frozenset({EVERYTHING})
        return _attributes(name, kept)

    for node in ast.walk(statement):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield alias.name, attributes(alias.asname or alias.name)
                if "." in alias.name and not alias.asname:
                    yield alias.name.partition(".")[0], frozenset({EVERYTHING})
        elif isinstance(node, ast.ImportFrom) and (parent or not node.level):
            module = resolve_name("." * node.level + (node.module or ""), parent)
            for alias in node.names:
                if locate(f"{module}.{alias.name}"):
                    yield f"{module}.{alias.name}", attributes(alias.asname or alias.name)
                else:
                    yield module, frozenset({alias.name})


def _attributes(name: str, statements: list[ast.stmt]) -> frozenset[str]:
    """The X of each `name.X`; or everything, if `name` is also used in another way."""
    nodes = [node for statement in statements for node in ast.walk(statement)]
    uses = [node for node in nodes if isinstance(node, ast.Name) and node.id == name]
    dotted = [node for node in nodes if isinstance(node, ast.Attribute) and node.value in uses]
    if len(dotted) < len(uses):
        return frozenset({EVERYTHING})
    return frozenset(node.attr for node in dotted)
