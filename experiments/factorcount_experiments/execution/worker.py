"""What runs inside a worker."""

import pickle
from functools import cache

from threadpoolctl import ThreadpoolController

from factorcount.errors import InputError
from factorcount_experiments.fingerprint import project_code
from factorcount_experiments.simulation.task import Answers, Task, simulate


def work(index: int, tasks: bytes | list[Task], code: str) -> tuple[int, list[Answers]]:
    """Do tasks that share their draws. They come pickled if they crossed from another process."""
    if code != project_code():
        raise InputError("A worker has another version of factorcount. Install the same on all.")
    unpacked = pickle.loads(tasks) if isinstance(tasks, bytes) else tasks
    # Eigenvalues change in their last bits with the number of BLAS threads. The limit is not
    # lifted afterwards, as another task may be running in this process.
    _blas().limit(limits=1)
    return index, simulate(*unpacked)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()
