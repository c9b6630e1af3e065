"""A digest of a function in a user's file, which its other functions and its comments leave alone.

This only saves work. When the digest changes, the stored replications are computed again and
compared; and a few of them are in any case.
"""

import ast
from typing import TypeGuard

from factorcount_experiments.fingerprint import digest, without_docstrings

# With these, code can reach a function whose name it does not spell out.
_INDIRECT = {"globals", "vars", "locals", "eval", "exec", "getattr", "modules"}


def used_code(text: bytes, name: str) -> str:
    """Of every statement, apart from the plain functions that `name` never mentions."""
    statements: list[ast.stmt] = [
        own for own in without_docstrings(text).body if not _is_main_block(own)
    ]
    optional = {own: own.name for own in statements if _is_plain_function(own)}
    kept = {own for own in statements if own not in optional}
    mentioned = {name}
    while True:
        mentioned = mentioned.union(*map(_words, kept))
        new = {own for own in optional if optional[own] in mentioned or mentioned & _INDIRECT}
        if new <= kept:
            return digest([ast.dump(own) for own in statements if own in kept])
        kept |= new


def _is_plain_function(statement: ast.stmt) -> TypeGuard[ast.FunctionDef]:
    return isinstance(statement, ast.FunctionDef) and not statement.decorator_list


def _is_main_block(statement: ast.stmt) -> bool:
    is_if = isinstance(statement, ast.If) and not statement.orelse
    return is_if and ast.unparse(statement).startswith("if __name__ == '__main__':")


def _words(statement: ast.stmt) -> set[str]:
    nodes = list(ast.walk(statement))
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    return names | {node.attr for node in nodes if isinstance(node, ast.Attribute)}
