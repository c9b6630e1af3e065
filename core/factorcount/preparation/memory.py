"""Whether a panel fits in memory."""

from contextlib import suppress
from pathlib import Path

from factorcount.errors import InputError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_SMALL = 100 * 2**20  # below this, asking the system costs more than it is likely to save


def free_memory() -> int:
    import psutil

    limits = [psutil.virtual_memory().available]
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()))
    with suppress(AttributeError):  # `ulimit -v`, on the systems that have it
        process = psutil.Process()
        if (cap := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            limits.append(cap - process.memory_info().vms)
    return min(limits)


def needed(T: int, N: int, with_auto: bool) -> int:
    """Bytes, beside the panel itself: its working copies, and those of its Gram matrix."""
    panels, grams = (11, 5) if with_auto else (3, 2)
    return 8 * (panels * T * N + grams * min(T, N) ** 2)


def require(T: int, N: int, with_auto: bool) -> None:
    """Refuse at once: the linear algebra library may end the process if it runs out later."""
    if (need := needed(T, N, with_auto)) > _SMALL and need > free_memory():
        raise shortage(T, N, with_auto)


def shortage(T: int, N: int, with_auto: bool) -> InputError:
    advice = "Allow the process more, or take fewer series or periods"
    if with_auto:
        lighter = needed(T, N, with_auto=False) / 1e9
        advice += f", or give --method ed --criteria ed, which needs {lighter:.1f} GB"
    return InputError(
        f"A panel of {T:,} periods and {N:,} series needs about "
        f"{needed(T, N, with_auto) / 1e9:.1f} GB of memory, and {max(free_memory(), 0) / 1e9:.1f} "
        f"GB is free. {advice}."
    )
