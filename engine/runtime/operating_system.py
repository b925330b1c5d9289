"""What differs between Linux, macOS and Windows: processes, files and the shell.

The functions here choose their branch by the fields of `system()`, so a test can run the branch of
another system by replacing `CURRENT`. `sys.platform` guards only the calls that one system lacks.
"""

import ctypes
import errno
import os
import platform
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import psutil

PACKAGES_FOLDER = Path(__file__).resolve().parents[2]
Child = subprocess.Popen[bytes]
PROCESS_ERRORS = (psutil.Error, OSError)
"""What psutil raises for a process that has ended, or that it may not inspect."""
KILL_SECONDS = 2.0
"""How long to wait until killed processes have ended, and have released their files."""
REPLACE_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5)
"""The seconds between the attempts to replace a file that another program has open."""
TEMPORARY_VARIABLES = ("TMPDIR", "TEMP", "TMP")
"""Python reads all three on every system. A compiled library may read only one."""


@dataclass(frozen=True)
class OperatingSystem:
    """The properties of an operating system that the program depends on.

    Attributes:
        has_signals: Whether a process can be asked to stop, and a group of processes be killed.
        has_terminals: Whether a child can be given a pseudo-terminal to write to.
        has_launchers: Whether `sys.executable` may be a small program that starts the real Python
            as its child, as in a virtual environment on Windows.
        limits_memory: Whether a process can set a limit on its own memory.
        locks_open_files: Whether a file cannot be replaced while another program has it open.
        ignores_case: Whether file names that differ only in case usually mean the same file.
        has_unicode_paths: Whether a C library can open any file by its path in UTF-8.
        has_posix_shell: Whether commands are quoted, and continued over lines, as in `sh`.
        forbidden_characters: The printable characters that a file's name cannot contain.
        closed_pipe_errors: The error numbers for writing to a pipe that nobody reads.
        program_suffix: How the name of a program's file ends.
        temporary_variable: The usual environment variable for the temporary folder.
    """

    name: str
    has_signals: bool = True
    has_terminals: bool = True
    has_launchers: bool = False
    limits_memory: bool = True
    locks_open_files: bool = False
    ignores_case: bool = False
    has_unicode_paths: bool = True
    has_posix_shell: bool = True
    forbidden_characters: str = ""
    closed_pipe_errors: tuple[int, ...] = (errno.EPIPE,)
    program_suffix: str = ""
    temporary_variable: str = "TMPDIR"


LINUX = OperatingSystem("Linux")
MACOS = replace(LINUX, name="macOS", limits_memory=False, ignores_case=True)
WINDOWS = OperatingSystem(
    "Windows",
    has_signals=False,
    has_terminals=False,
    has_launchers=True,
    limits_memory=False,
    locks_open_files=True,
    ignores_case=True,
    has_unicode_paths=False,
    has_posix_shell=False,
    forbidden_characters='<>:"|?*',
    closed_pipe_errors=(errno.EPIPE, errno.EINVAL),
    program_suffix=".exe",
    temporary_variable="TEMP",
)
CURRENT = {"win32": WINDOWS, "darwin": MACOS}.get(sys.platform, LINUX)


def system() -> OperatingSystem:
    """Return the operating system that the program runs on."""
    return CURRENT


def processor_name() -> str:
    """Return the maker's name for the processor, or else its architecture."""
    with suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "win32":
            import winreg

            path = r"HARDWARE\DESCRIPTION\System\CentralProcessor\0"
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, path) as key:
                return str(winreg.QueryValueEx(key, "ProcessorNameString")[0]).strip()
        elif sys.platform == "darwin":
            command = ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, timeout=5).decode(errors="replace").strip()
        else:
            for line in Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines():
                if line.startswith("model name"):
                    return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


# Processes


def find_program(command: str) -> str | None:
    """Return the absolute path of a program, given its name or its path without the suffix."""
    # Before Python 3.12, `which` adds the suffix only to a name without a folder.
    found = shutil.which(command + system().program_suffix)
    return os.path.abspath(found) if found else None


def child_environment() -> dict[str, str]:
    """Return the environment for a Python child, which then imports this copy of the project."""
    search_path = filter(None, [str(PACKAGES_FOLDER), os.environ.get("PYTHONPATH")])
    return os.environ | {"PYTHONPATH": os.pathsep.join(search_path)}


def lower_priority() -> None:
    """Let this process give way to others. Windows has priority classes in place of numbers."""
    with suppress(psutil.Error):
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))


def own_process_group() -> dict[str, Any]:
    """Return the arguments of `Popen` for a child that the user's Ctrl-C must not reach."""
    if system().has_signals:
        return {"start_new_session": True}
    return {"creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)}


@contextmanager
def running(command: Sequence[str], folder: Path) -> Iterator[tuple[Child, IO[bytes]]]:
    """Start a program in a folder, and yield its process and the stream of its output.

    The program is killed when the block ends, and also if this process dies.
    """
    process, output = _start_on_terminal(command, folder) or _start_on_pipe(command, folder)
    with _ending_with_this_process(process):
        try:
            yield process, output
        finally:
            if process.poll() is None:
                kill_with_children(process)
            process.wait()


def kill_with_children(process: Child) -> None:
    """Kill a process that was started in a group of its own, and all that it has started."""
    if sys.platform != "win32" and system().has_signals:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
        return
    if process.poll() is not None:  # Its number may now belong to another process.
        return
    # The children can be found only while their parent lives, and it must not start another.
    with suppress(*PROCESS_ERRORS):
        psutil.Process(process.pid).suspend()
    children = _children(process.pid)
    process.kill()
    for child in children:
        with suppress(*PROCESS_ERRORS):
            child.kill()
    deadline = time.monotonic() + KILL_SECONDS
    while any(map(_is_alive, children)) and time.monotonic() < deadline:
        time.sleep(0.005)


def memory_of(pid: int, with_children: bool) -> int:
    """Return the bytes that a Python process holds, optionally with those of its children.

    Finding the children is slow, because it means going through all processes. Where the process
    may be only a launcher, they are always included.
    """
    try:
        process = psutil.Process(pid)
        held: int = process.memory_info().rss
    except PROCESS_ERRORS:
        return 0
    has_launchers = system().has_launchers
    if with_children or has_launchers:
        for child in _children(pid):
            with suppress(*PROCESS_ERRORS):
                # Until it has loaded its own program, a fork seems to hold all of its parent's
                # memory. A launcher's child may have its parent's command too, but is no fork.
                if has_launchers or child.cmdline() != process.cmdline():
                    held += child.memory_info().rss
    return held


def stop_signals() -> list[int]:
    """Return the signals by which a user asks to stop. On Windows, they include Ctrl-Break."""
    names = ("SIGINT", "SIGTERM", "SIGBREAK")
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


def _children(pid: int) -> list[psutil.Process]:
    try:
        return list(psutil.Process(pid).children(recursive=True))
    except PROCESS_ERRORS:
        return []


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except PROCESS_ERRORS:
        return False


def _start_on_terminal(command: Sequence[str], folder: Path) -> tuple[Child, IO[bytes]] | None:
    """Start a program on a pseudo-terminal, or return None if there is none to be had.

    A C program buffers what it writes to a pipe, but not what it writes to a terminal.
    """
    if sys.platform == "win32" or not system().has_terminals:
        return None

    import fcntl
    import termios

    def take_terminal() -> None:
        """Make this the controlling terminal, so the program gets SIGHUP if its parent dies."""
        fcntl.ioctl(1, termios.TIOCSCTTY, 0)
        for kind in (signal.SIGHUP, signal.SIGINT):  # Under `nohup ... &` it would ignore them.
            signal.signal(kind, signal.SIG_DFL)

    try:
        reader, writer = os.openpty()
    except OSError:
        return None
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=writer,
            stderr=writer,
            preexec_fn=take_terminal,
            **own_process_group(),
        )
    except BaseException:
        os.close(reader)
        raise
    finally:
        os.close(writer)
    return process, os.fdopen(reader, "rb")


def _start_on_pipe(command: Sequence[str], folder: Path) -> tuple[Child, IO[bytes]]:
    process = subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        **own_process_group(),
    )
    assert process.stdout is not None
    return process, process.stdout


@contextmanager
def _ending_with_this_process(process: Child) -> Iterator[None]:
    """On Windows, put a child into a job object, which kills it when this process dies.

    If Windows refuses, the child runs without one.
    """
    if sys.platform != "win32":
        yield
        return

    class JobLimits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, in which only the flags are needed."""

        _fields_ = (
            ("time_limits", ctypes.c_int64 * 2),
            ("flags", ctypes.c_uint32),
            ("working_set_limits", ctypes.c_size_t * 2),
            ("process_limit", ctypes.c_uint32),
            ("affinity", ctypes.c_size_t),
            ("priorities", ctypes.c_uint32 * 2),
            ("io_counters", ctypes.c_uint64 * 6),
            ("memory_limits", ctypes.c_size_t * 4),
        )

    kill_on_close, extended_limits, set_quota_and_terminate = 0x2000, 9, 0x0101
    windows = ctypes.WinDLL("kernel32")
    windows.CreateJobObjectW.restype = windows.OpenProcess.restype = ctypes.c_void_p
    job = ctypes.c_void_p(windows.CreateJobObjectW(None, None))
    limits = JobLimits(flags=kill_on_close)
    size = ctypes.sizeof(limits)
    windows.SetInformationJobObject(job, extended_limits, ctypes.byref(limits), size)
    child = ctypes.c_void_p(windows.OpenProcess(set_quota_and_terminate, False, process.pid))
    windows.AssignProcessToJobObject(job, child)
    windows.CloseHandle(child)
    try:
        yield
    finally:
        windows.CloseHandle(job)


# Files


def replace_file(source: Path, target: Path) -> None:
    """Rename a file over another. A virus scanner may hold either for a moment, so try again."""
    if not system().locks_open_files:
        os.replace(source, target)
        return
    for pause in REPLACE_PAUSES:
        with suppress(PermissionError):
            os.replace(source, target)
            return
        time.sleep(pause)
    with _explaining_lock():
        os.replace(source, target)


def require_replaceable(target: Path) -> None:
    """Raise OSError if the system forbids the file's name, or another program has locked it."""
    for character in system().forbidden_characters:
        if character in target.name:
            cause = f"On {system().name}, the name of a file cannot contain '{character}'"
            raise OSError(errno.EINVAL, cause)
    if system().locks_open_files and target.exists():
        with _explaining_lock():
            target.open("r+b").close()


@contextmanager
def _explaining_lock() -> Iterator[None]:
    try:
        yield
    except PermissionError:
        cause = "Access is denied. If the file is open in another program, close it there"
        raise PermissionError(errno.EACCES, cause) from None


def path_key(path: str | os.PathLike[str]) -> str:
    """Return a text that is equal for two paths of the same file, which need not exist."""
    real = os.path.realpath(path)
    return real.lower() if system().ignores_case else real


def path_for_c_library(path: Path) -> str:
    """Return a path by which a C library can open an existing file, or else raise OSError.

    On Windows, such a library reads the path in the local code page. The temporary folder is in
    the user's own folder, whose name may have any letters, so its short name in ASCII is used.
    """
    name = str(path)
    if system().has_unicode_paths or name.isascii():
        return name
    if sys.platform == "win32":
        windows = ctypes.WinDLL("kernel32")
        short = ctypes.create_unicode_buffer(32768)
        if windows.GetACP() == 65001:  # The local code page is UTF-8.
            return name
        if windows.GetShortPathNameW(name, short, len(short)) and short.value.isascii():
            return short.value
    raise OSError(errno.EILSEQ, "Its path has letters that are not in the English alphabet")


# The shell


def shell_command(words: Sequence[str]) -> str:
    """Return a command as the user would type it. On Windows, it suits cmd and PowerShell."""
    if system().has_posix_shell:
        return shlex.join(words)
    return " ".join(word if re.fullmatch(r"[\w./\\:+-]+", word) else f'"{word}"' for word in words)


def continued_lines(lines: Sequence[str]) -> str:
    """Join the lines of one command. cmd and PowerShell share no way to continue a line."""
    return (" \\\n  " if system().has_posix_shell else " ").join(lines)
