"""The nature of ``Q(x, y; t)``, with what it rests on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.all import Infinity

from .algebra.polynomials import parameters_of
from .errors import QuadrantError
from .invariants.lemma import check_denominators
from .invariants.method import InvariantMethod
from .kernel_method.half_plane import reduction
from .output.formulas import fraction
from .walks.geometry import node

_PAPER = "the classification of the 79 models, as Bernardi, Bousquet-Mélou and Raschel state it"
_GENUS_ZERO = "Dreyfus, Hardouin, Roques and Singer, Walks in the quarter plane: genus zero case"
_PATTERN = "the pattern of the 79 models, which section 7 of the paper extends to other starts"
MAX_PROVED_DEGREE = 12  # of H: beyond it, classify() does not wait for solve()


@dataclass(frozen=True, repr=False)
class Classification:
    r"""
    The nature of the trivariate series. A specialization such as `Q(1,1)` may be simpler.

    ``status`` is ``"proved"``, ``"theorem"`` or ``"expected"``, and ``evidence`` lists the facts
    behind it. ``generic`` says that it holds for generic values of the parameters.
    ``group_order`` and ``decoupled`` are ``None`` for a model that is not two-dimensional.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: QuadrantModel("N S E").classify()
        Q(x,y;t) is algebraic (proved):
        - no step goes west, so the walks reduce to a half-plane
    """

    nature: str
    status: str
    evidence: tuple[str, ...]
    generic: bool
    group_order: Any = None
    decoupled: bool | None = None

    def as_json(self) -> dict[str, Any]:
        r"""
        Return the fields as JSON data.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N E W SW").classify().as_json()["group_order"]
            'infinity'
        """
        order = None if self.group_order is None else str(self.group_order).strip("+").lower()
        return vars(self) | {"evidence": list(self.evidence), "group_order": order}

    def __repr__(self) -> str:
        generic = " for generic weights" if self.generic else ""
        lines = [f"Q(x,y;t) is {self.nature}{generic} ({self.status}):"]
        return "\n- ".join([*lines, *self.evidence])


def classify(method: InvariantMethod) -> Classification:
    """Classify by the group and the decoupling of the start."""
    walks = method.walks
    generic = bool(parameters_of(walks.ring))
    if reduced := reduction(walks):
        return Classification(reduced[0], "proved", (reduced[1],), generic)
    order, pair = method.group.order(), method.decoupled
    finite = order is not Infinity
    evidence = [f"the group has order {order}" if finite else "the group is infinite"]
    if isinstance(pair, tuple):
        evidence.append(f"H decouples, with F = {fraction(pair[0])} and G = {fraction(pair[1])}")
        nature = "algebraic" if finite else "D-algebraic"
    else:
        evidence.append(f"H does not decouple: {pair}")
        nature = "D-finite" if finite else "D-transcendental"

    from_origin = set(walks.start_weights) == {(0, 0)}
    positive = all(w.is_constant() and w.leading_coefficient() > 0 for w in walks.weights.values())
    if isinstance(pair, tuple) and _is_pole_free(pair):
        nature, status = "rational", "proved"
        source = "the invariant lemma, by which R - F and S - G are constant"
    elif nature == "algebraic" and _is_solved(method):
        status, source = "proved", "solve(), which derives its equations"
    elif (
        from_origin and (0, 0) not in walks.weights and all(w == 1 for w in walks.weights.values())
    ):
        status, source = "theorem", _PAPER
    elif from_origin and positive and node(walks) and nature == "D-transcendental":
        status, source = "theorem", _GENUS_ZERO
    else:
        status, source = "expected", _PATTERN
    evidence.append(f"the nature follows from {source}")
    return Classification(nature, status, tuple(evidence), generic, order, isinstance(pair, tuple))


def _is_pole_free(pair: tuple[Any, Any]) -> bool:
    try:
        check_denominators(list(pair))
    except QuadrantError:
        return False
    return not (pair[0].pole_order("x") or pair[1].pole_order("y"))


def _is_solved(method: InvariantMethod) -> bool:
    if max(a + b + 2 for a, b in method.walks.start_weights) > MAX_PROVED_DEGREE:
        return False
    try:
        return method.tower is not None
    except QuadrantError:
        return False
