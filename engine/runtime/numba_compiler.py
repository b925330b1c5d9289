"""Hand a function to Numba. This is the only module that imports it.

Some options and methods used here are private to Numba. They only save time, so each is left out
if the installed version does not have it.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

from numba import config, njit, types
from numba.extending import overload

_CONFIG_LOCK = threading.Lock()


def compile_function(
    function: Callable[..., Any],
    translate: Callable[[object], object],
    cache_folder: Path | None,
    *,
    allocates: bool,
    is_inline: bool,
) -> Callable[..., Any]:
    """Return Numba's version of a function, which is compiled when it is first called.

    `translate` gives the value that the compiled code sees for each global that it names. Without
    a `cache_folder`, the result can be called only from other compiled functions.
    """
    used = function.__globals__.keys() & function.__code__.co_names
    names = function.__globals__ | {name: translate(function.__globals__[name]) for name in used}
    copy = FunctionType(function.__code__, names, argdefs=function.__defaults__)
    options = _known(
        _nrt=allocates,
        forceinline=is_inline,
        no_cfunc_wrapper=True,
        # The wrapper that lets Python call a kernel takes longer to compile than most kernels do.
        no_cpython_wrapper=cache_folder is None,
    )
    compiled = njit(nogil=True, error_model="numpy", **options)(copy)
    if cache_folder is not None:
        _cache_in(cache_folder, compiled)
    _ignore_constants(compiled)
    return compiled


def choose_by_class(variant_for: Callable[[type], Callable[..., Any]]) -> Callable[..., Any]:
    """Return a function for compiled callers that stands for the variant for its second argument.

    That argument must be a NamedTuple. The choice is made when the caller is compiled.
    """

    def call(*arguments: Any) -> Any:
        return variant_for(type(arguments[1]))(*arguments)

    @overload(call, jit_options=_known(_nrt=False), strict=False)
    def choose(*arguments: Any) -> Any:
        chosen = variant_for(arguments[1].instance_class)
        return lambda *arguments: chosen(*arguments)

    return call


def _known(**options: bool) -> dict[str, bool]:
    """Return those of the options that this version of Numba knows."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _cache_in(folder: Path, compiled: Any) -> None:
    """Cache one function in this folder, without moving the cache of the user's own functions."""
    with _CONFIG_LOCK, suppress(AttributeError, RuntimeError):  # It then works without a cache.
        usual_folder, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            config.CACHE_DIR = usual_folder


def _ignore_constants(compiled: Any) -> None:
    """Stop Numba from compiling a kernel again for each integer constant that is passed to it."""
    with suppress(AttributeError):
        template, unliteral = compiled.get_call_template, types.unliteral
        compiled.get_call_template = lambda args, *others: template(
            tuple(map(unliteral, args)), *others
        )
