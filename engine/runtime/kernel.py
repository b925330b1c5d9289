"""The decorators that compile the inner loops with Numba, and cache the result on disk.

A kernel is a function that Numba compiles. An inline kernel, or a kernel whose name begins with an
underscore, may be called only from other kernels. Calling it from Python crashes the process.
"""

import functools
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, types
from numba.extending import overload

from engine.runtime.kernel_cache import drop_stale_cache

Function = TypeVar("Function", bound=Callable[..., Any])
_VARIANTS: dict[Callable[..., Any], dict[type, Callable[..., Any]]] = {}


def _compiler(**options: bool) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        drop_stale_cache(Path(function.__code__.co_filename))
        # The wrapper that lets Python call a kernel takes longer to compile than most kernels do.
        is_inner = options.get("forceinline", False) or function.__name__.startswith("_")
        entry = {"cache": not is_inner, "no_cpython_wrapper": is_inner, "no_cfunc_wrapper": True}
        compiled = njit(nogil=True, error_model="numpy", **entry, **options)(function)
        _ignore_constants(compiled)
        return cast(Function, compiled)

    return decorate


kernel = _compiler()
"""Compile a function that may allocate arrays."""
lean_kernel = _compiler(_nrt=False)
"""Compile a function that allocates no arrays. It is faster, because it counts no references."""
inline_kernel = _compiler(_nrt=False, forceinline=True)
"""Compile a lean kernel into its callers. Use it where a call would cost more than the work."""


def varying_kernel(default: Function) -> Function:
    """Compile a lean kernel that can have variants, chosen by the class of its second argument.

    The kernels that call it are written once, and are compiled once for each class that they meet.
    """
    compiled = lean_kernel(default)
    variants: dict[type, Callable[..., Any]] = {}

    @functools.wraps(default)
    def call(*arguments: Any) -> Any:
        return compiled(*arguments)

    @overload(call, jit_options={"_nrt": False}, strict=False)
    def choose(*arguments: Any) -> Any:
        chosen = variants.get(arguments[1].instance_class, compiled)
        return lambda *arguments: chosen(*arguments)

    _VARIANTS[call] = variants
    return cast(Function, call)


def variant_kernel(of: Callable[..., Any], for_class: type) -> Callable[[Function], Function]:
    """Register a function as the variant of the varying kernel `of` for one class."""

    def register(variant: Function) -> Function:
        _VARIANTS[of][for_class] = lean_kernel(variant)
        return variant

    return register


def _ignore_constants(compiled: Any) -> None:
    """Stop Numba from compiling a kernel again for each integer constant that is passed to it."""
    with suppress(AttributeError):
        template = compiled.get_call_template
        compiled.get_call_template = lambda args, kws: template(
            tuple(map(types.unliteral, args)), kws
        )
