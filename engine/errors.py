"""The errors that the engine raises on purpose. Each message is written for the user."""


class MpdptwError(Exception):
    """Base of every error below: front ends show its message, and no traceback."""


class InputError(MpdptwError, ValueError):
    """An instance, a plan or a setting is wrong. `stop` is the stop at fault, if there is one."""

    def __init__(self, message: str, stop: int | None = None) -> None:
        super().__init__(message)
        self.stop = stop


class UnsupportedError(InputError):
    """The instance has a feature that the chosen method cannot model."""


class ModelTooLargeError(InputError):
    """The model would not fit in memory, so it was not built."""


class SolverError(MpdptwError):
    """A solver could not be started, or ended without an answer."""


def cause_of(error: OSError | ValueError) -> str:
    """The system's words, to go after a colon."""
    cause = getattr(error, "strerror", None) or str(error)
    return cause[:1].lower() + cause[1:]


def describe_exit(code: int) -> str:
    """How a process ended, to go after its name."""
    return f"was killed by signal {-code}" if code < 0 else f"exited with {code}"
