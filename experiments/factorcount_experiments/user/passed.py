"""Functions that were passed from Python. What runs is the code in memory, and not any file's."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from factorcount_experiments.user import host, packing
from factorcount_experiments.user.host import Host
from factorcount_experiments.user.python import Functions, PythonSource
from factorcount_experiments.user.session import Reply


@dataclass(frozen=True, eq=False)
class Passed(PythonSource):
    """A function that changes objects of the user's, as by appending to a list, would change only
    copies in another process. With `jobs=1` and no timeout, such a function runs in this one.
    """

    functions: Functions = field(default_factory=dict)  # by their digests
    runs_here: dict[str, bool] = field(default_factory=dict)  # settled at a function's first call
    packed: list[bytes] = field(default_factory=list)  # `functions`, once they have travelled

    def add(self, function: Callable[..., Any]) -> str:
        """Enter a function, and return its name here."""
        for name, known in self.functions.items():
            if known is function:
                return name
        code = packing.live_digest(function, warn=True)
        name = code or f"unpicklable-{len(self.functions)}-{self.key}"
        if code is None:
            self.runs_here[name] = True
        self.functions.setdefault(name, function)
        self.packed.clear()
        self.stop()  # a process that has started does not know it
        return name

    def pack(self) -> bytes:
        if not self.packed:
            self.packed.append(packing.pack(self.functions))
        return self.packed[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return _Unpacked, (self.label, self.key, self.folder, self.search_path, {}, self.pack())

    def load(self, importer: Host) -> Functions:
        return self.functions

    def ask(self, operation: str, who: str, timeout: float | None = None, **request: Any) -> Reply:
        if operation == "load" or timeout is not None:
            return super().ask(operation, who, timeout, **request)
        name = request["name"]
        if not self.runs_here.get(name):
            is_first = name not in self.runs_here
            reply = super().ask(operation, who, watch=is_first, **request)
            self.runs_here[name] = is_first and isinstance(reply.value, _ChangedObjects)
            if not self.runs_here[name]:
                return reply
        before = host.global_state()
        values, arguments = deepcopy((request["values"], request["arguments"]))
        reply = host.called(self.functions[name], values, arguments, self.folder)
        return reply._replace(drew_globally=host.global_state() != before).checked()

    def call(self, function: Callable[..., Any], request: dict[str, Any]) -> Reply:
        return _watched(super().call, function, request)


@dataclass(frozen=True, eq=False)
class _Unpacked(PythonSource):
    """`Passed`, as it arrives in another process."""

    packed: bytes = b""

    def load(self, importer: Host) -> Functions:
        return pickle.loads(self.packed)

    def call(self, function: Callable[..., Any], request: dict[str, Any]) -> Reply:
        return _watched(super().call, function, request)


class _ChangedObjects:
    """In place of the value of a call that changed an object that the function refers to."""


def _watched(
    call: Callable[[Any, dict[str, Any]], Reply], function: Any, request: dict[str, Any]
) -> Reply:
    if not request.get("watch"):
        return call(function, request)
    before = packing.live_digest(function)
    reply = call(function, request)
    return reply if packing.live_digest(function) == before else Reply(_ChangedObjects())
