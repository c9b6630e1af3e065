"""Functions that were passed from Python. What runs is the code in memory, and not any file's."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from factorcount_experiments.user import host, packing
from factorcount_experiments.user.host import Host
from factorcount_experiments.user.python import Functions, PythonSource
from factorcount_experiments.user.session import Reply
from factorcount_experiments.user.watching import Watcher


@dataclass(frozen=True, eq=False)
class Passed(PythonSource):
    """With `jobs=1` and no timeout they run in the user's own session, and otherwise apart."""

    one_job: bool = False
    functions: Functions = field(default_factory=dict)  # by their digests
    packed: list[bytes] = field(default_factory=list)  # `functions`, once they have travelled

    def add(self, function: Callable[..., Any]) -> str:
        """Enter a function, and return its name here."""
        for name, known in self.functions.items():
            if known is function:
                return name
        name = packing.live_digest(function) or f"unpicklable-{len(self.functions)}-{self.key}"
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

    @cached_property
    def strings(self) -> set[str]:
        return packing.strings_of(self.functions)

    @cached_property
    def _watcher(self) -> Watcher:
        return Watcher(self.folder)

    def _reply(self, request: dict[str, Any], who: str, timeout: float | None) -> Reply:
        if not self.one_job or timeout is not None or request["operation"] == "load":
            return super()._reply(request, who, timeout)
        with host.global_state_kept(), self._watcher.watching():
            reply = self.call(self.functions[request["name"]], deepcopy(request))
        # It may return an array that it writes to again.
        return deepcopy(reply)._replace(files=self._watcher.new_files())


@dataclass(frozen=True, eq=False)
class _Unpacked(PythonSource):
    """`Passed`, as it arrives in another process."""

    packed: bytes = b""

    def load(self, importer: Host) -> Functions:
        return pickle.loads(self.packed)
