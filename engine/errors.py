"""The errors that the engine raises on purpose. Each message is written for the user."""


class MpdptwError(Exception):
    """The base class of every error that the engine raises on purpose.

    The command line and the explorer show its message without a traceback.
    """


class InputError(MpdptwError, ValueError):
    """An instance, a plan or a setting is invalid.

    Args:
        message: The cause, written for the user.
        stop: The number of the stop at fault, or None if the error is not about one stop.
    """

    def __init__(self, message: str, stop: int | None = None) -> None:
        super().__init__(message)
        self.stop = stop


class UnsupportedError(InputError):
    """The instance has a feature that the chosen method cannot model."""


class ModelTooLargeError(InputError):
    """The model would not fit in memory, so it was not built."""


class SolverError(MpdptwError):
    """A solver could not be started, or ended without an answer."""


_FIRST_WINDOWS_FAULT = 0xC0000000
_WINDOWS_FAULTS = {
    0xC0000005: "an access violation",
    0xC0000017: "no memory left",
    0xC000001D: "an instruction that this processor lacks",
    0xC000007B: "a library for another processor",
    0xC00000FD: "a stack overflow",
    0xC0000135: "a missing library",
    0xC000013A: "Ctrl-C",
}


def cause_of(error: OSError | ValueError) -> str:
    """Return the system's description of an error, in lower case so that it can follow a colon."""
    cause = getattr(error, "strerror", None) or str(error)
    cause = cause.replace("%1", "the program")  # Windows leaves the name for the caller to fill in.
    return cause[:1].lower() + cause[1:]


def describe_exit(code: int) -> str:
    """Return how a process ended, as words that can follow the name of the process."""
    if code < 0:
        return f"was killed by signal {-code}"
    if code >= _FIRST_WINDOWS_FAULT:
        meaning = f" ({_WINDOWS_FAULTS[code]})" if code in _WINDOWS_FAULTS else ""
        return f"was ended by Windows with the status 0x{code:08X}{meaning}"
    return f"exited with {code}"
