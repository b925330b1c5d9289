"""The decorators for the inner loops, which run compiled by Numba or as plain Python.

A kernel is a function that Numba can compile. It must give the same result when Python runs it,
because small instances are solved that way until the compiled code is ready. An inner kernel is an
inline kernel, or one whose name begins with an underscore. It is compiled only into its callers.
"""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from engine.runtime.kernel_cache import cache_root, fingerprint
from engine.runtime.uncompiled import INTERPRETER

Function = TypeVar("Function", bound=Callable[..., Any])


class Kernel:
    """A function, together with the options for compiling it."""

    def __init__(
        self, function: Callable[..., Any], *, allocates: bool = False, is_inline: bool = False
    ) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self.allocates = allocates
        self.is_inline = is_inline
        self.is_inner = is_inline or function.__name__.startswith("_")
        self.fingerprint = fingerprint(Path(function.__code__.co_filename).resolve())
        """It is taken now, because the files may change before the kernel is compiled."""
        self.variants: dict[type, Kernel] | None = None
        """For a varying kernel, the kernel to use for each class of its second argument."""

    @functools.cached_property
    def compiled(self) -> Callable[..., Any]:
        """The function that Numba compiles, or loads from the cache, when it is first called."""
        from engine.runtime.numba_compiler import compile_function  # Numba is slow to import.

        return compile_function(
            self.function,
            _for_compiled_callers,
            None if self.is_inner else cache_root() / self.fingerprint,
            allocates=self.allocates,
            is_inline=self.is_inline,
        )

    @functools.cached_property
    def compiled_choice(self) -> Callable[..., Any]:
        """What a compiled caller calls: the compiled function, or the choice among its variants."""
        from engine.runtime.numba_compiler import choose_by_class

        variants = self.variants
        if variants is None:
            return self.compiled
        return choose_by_class(lambda kind: variants.get(kind, self).compiled)

    def __call__(self, *arguments: Any) -> Any:
        """Run the kernel. Compiled kernels call each other directly, and do not come here."""
        chosen = self.variants.get(type(arguments[1]), self) if self.variants else self
        if self.is_inner:
            return chosen.function(*arguments)
        if INTERPRETER.is_in_use():
            return INTERPRETER.run(chosen.function, arguments)
        return self.compiled(*arguments)


def kernel(function: Function) -> Function:
    """Make a kernel that may allocate arrays."""
    return cast(Function, Kernel(function, allocates=True))


def lean_kernel(function: Function) -> Function:
    """Make a kernel that allocates no arrays. It is faster, because it counts no references."""
    return cast(Function, Kernel(function))


def inline_kernel(function: Function) -> Function:
    """Make a lean kernel that is copied into its callers, where a call costs more than the work."""
    return cast(Function, Kernel(function, is_inline=True))


def varying_kernel(default: Function) -> Function:
    """Make a lean kernel that can have variants, chosen by the class of its second argument.

    The kernels that call it are written once, and are compiled once for each class that they meet.
    """
    varying = Kernel(default)
    varying.variants = {}
    return cast(Function, varying)


def variant_kernel(of: Any, for_class: type) -> Callable[[Function], Function]:
    """Register a function as the variant of the varying kernel `of` for one class."""

    def register(variant: Function) -> Function:
        of.variants[for_class] = Kernel(variant)
        return variant

    return register


def record_type(fields: Sequence[tuple[str, Any]], *, align: bool = False) -> np.dtype[Any]:
    """Return the type of an array of records, whose fields a kernel can read as attributes."""
    if taken := [name for name, _ in fields if hasattr(np.record, name)]:
        raise ValueError(f"NumPy's records already have the attributes {taken}.")
    return np.dtype((np.record, np.dtype(list(fields), align=align)))


def _for_compiled_callers(value: object) -> object:
    return value.compiled_choice if isinstance(value, Kernel) else value
