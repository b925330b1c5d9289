"""The decorators that compile the hot loops with Numba, and keep the result on disk.

Only other kernels may call an inline kernel, or one whose name begins with an underscore.
"""

import functools
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, types
from numba.extending import overload

Function = TypeVar("Function", bound=Callable[..., Any])
_VARIANTS: dict[Callable[..., Any], dict[type, Callable[..., Any]]] = {}


def _compiler(**options: bool) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        _drop_stale_cache(Path(function.__code__.co_filename).parent)
        # The code that lets Python call a kernel takes longer to compile than most kernels do.
        is_inner = options.get("forceinline", False) or function.__name__.startswith("_")
        entry = {"cache": not is_inner, "no_cpython_wrapper": is_inner, "no_cfunc_wrapper": True}
        compiled = njit(nogil=True, error_model="numpy", **entry, **options)(function)
        _ignore_constants(compiled)
        return cast(Function, compiled)

    return decorate


kernel = _compiler()
"""A kernel that may make arrays."""
lean_kernel = _compiler(_nrt=False)
"""One that works only in the arrays that it is given, and so need not count references to them."""
inline_kernel = _compiler(_nrt=False, forceinline=True)
"""A lean kernel that is so short that passing its arguments would cost more than its work."""


def varying_kernel(usual: Function) -> Function:
    """A lean kernel that has a variant for another class of its second argument.

    The kernels that call it are written once, and compiled for each class that they meet.
    """
    compiled = lean_kernel(usual)
    variants: dict[type, Callable[..., Any]] = {}

    @functools.wraps(usual)
    def call(*arguments: Any) -> Any:
        return compiled(*arguments)

    @overload(call, jit_options={"_nrt": False}, strict=False)
    def choose(*arguments: Any) -> Any:
        chosen = variants.get(arguments[1].instance_class, compiled)
        return lambda *arguments: chosen(*arguments)

    _VARIANTS[call] = variants
    return cast(Function, call)


def variant_kernel(of: Callable[..., Any], for_class: type) -> Callable[[Function], Function]:
    def register(variant: Function) -> Function:
        _VARIANTS[of][for_class] = lean_kernel(variant)
        return variant

    return register


def _ignore_constants(compiled: Any) -> None:
    """Numba compiles a kernel once more for each integer constant that another kernel passes it."""
    with suppress(AttributeError):
        template = compiled.get_call_template
        compiled.get_call_template = lambda args, kws: template(
            tuple(map(types.unliteral, args)), kws
        )


@functools.cache
def _drop_stale_cache(folder: Path) -> None:
    """Numba sees a change to a kernel's own file, but not to the file of a kernel that it calls.

    So kernels call only within their folder and the timing kernel, and a change to one of them
    expires them all.
    """
    with suppress(OSError):
        sources = [path for path in folder.glob("*.py") if b"kernel\ndef " in path.read_bytes()]
        shared = Path(__file__).with_name("problem")
        sources += [shared / "amounts.py", shared / "network.py", shared / "timing_kernel.py"]
        changed = max(path.stat().st_mtime for path in sources)
        for index in folder.glob("__pycache__/*.nbi"):
            if index.stat().st_mtime < changed:
                index.unlink()
