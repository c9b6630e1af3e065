"""Errors of the runner. Bad input is the library's `InputError`."""


class RunStoppedError(RuntimeError):
    """The machine stopped a run: a worker died, or the disk filled. Stored work is intact."""

    def __str__(self) -> str:
        return f"{self.args[0]} Finished work is stored: run the same command again to resume."
