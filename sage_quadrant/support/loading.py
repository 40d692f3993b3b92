"""Load python-flint and Sage so that they work side by side."""

from __future__ import annotations

import ctypes
import os
import sys
from contextlib import suppress
from importlib import import_module


def _exposed_flint() -> str | None:
    """Return the major version of the FLINT whose symbols are global, if there is one."""
    try:
        version = (ctypes.c_char * 8).in_dll(ctypes.CDLL(None), "flint_version")
    except ValueError:
        return None
    return version.value.decode().split(".")[0] if hasattr(os, "RTLD_DEEPBIND") else None


def load_flint() -> None:
    """
    Import python-flint, bound to the FLINT of its own wheel.

    Sage makes the symbols of its own FLINT global. Loaded after it in the usual way, python-flint
    would call into both libraries. With the older FLINT of Debian's Sage, that crashes.
    """
    exposed = _exposed_flint()
    if flint := sys.modules.get("flint"):
        order = list(sys.modules)
        came_late = any(n.startswith("sage.libs.singular") for n in order[: order.index("flint")])
        if came_late and exposed not in (None, flint.__FLINT_VERSION__.split(".")[0]):
            raise ImportError(
                "python-flint was imported after this Sage, whose own FLINT it would call: "
                "restart, and import sage_quadrant before flint"
            )
        return
    flags = sys.getdlopenflags()
    sys.setdlopenflags(flags | os.RTLD_DEEPBIND if exposed else flags)
    try:
        with suppress(ModuleNotFoundError):  # the command's help needs nothing installed
            import_module("flint")
    finally:
        sys.setdlopenflags(flags)


def load_sage() -> None:
    """Import all of Sage, whose parts do not import in every order."""
    try:
        import_module("sage.all")
    except ModuleNotFoundError:
        raise ImportError(
            "sage_quadrant needs SageMath: run it with Sage's Python, "
            'or run pip install ".[passagemath]" in its source folder'
        ) from None
