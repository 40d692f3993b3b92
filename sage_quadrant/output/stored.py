"""What makes a solution a stored object. The formats live in ``storage``, which loads on use."""

from __future__ import annotations

from importlib import import_module
from typing import Any


def storage(module: str = "certificates") -> Any:
    """Return a module of ``storage``. It imports every kind of solution, so none can import it."""
    return import_module(f"..storage.{module}", __package__)


class Stored:
    """A solution that compares, pickles and exports a certificate."""

    def _certified(self) -> Any:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return storage().restore, (storage().FORMAT, storage().record_of(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stored) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(storage().digest(storage().record_of(self)))

    def certificate(self, path: Any = None) -> dict[str, Any]:
        r"""
        Return the certificate of this solution, and write it as JSON to the new file ``path``.

        :func:`verify_certificate` and ``sage-quadrant verify`` recheck it.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").solve().certificate()["minimal_polynomials"]
            {'Q(0,0)': '64*T^3*t^6 + 16*T^2*t^3 - 72*T*t^3 + T + 54*t^3 - 1'}
        """
        content = storage().certificate_of(self._certified())
        if path is not None:
            storage().save(content, path)
        return content
