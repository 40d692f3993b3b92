"""The integral closure of ``QQ[s]`` in a function field, by the Round 2 algorithm."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, NumberField, identity_matrix, matrix


def reduced_integral_basis(f: Any) -> tuple[Any, Any]:
    """
    Return a matrix and a denominator whose quotient's rows are a basis of the closure.

    ``f`` is irreducible in ``QQ[s][T]``. Rows are coordinates on ``1, T, T^2, ...``, and
    the matrix is row reduced, so that the degrees of the rows are as small as possible.
    """
    ring, n = f.base_ring(), f.degree()
    field = ring.fraction_field()
    # The truncations of f from the top span a ring, with the discriminant of f.
    rows = [[1]] + [[0, *f.list()[n - i + 1 :]] for i in range(1, n)]
    rows = [row + [0] * (n - len(row)) for row in rows]
    basis = matrix(field, rows)
    times_T = matrix.companion(f.change_ring(field).monic(), format="bottom")
    inverse = ~basis
    tables = [(basis * field["T"](row)(times_T) * inverse).change_ring(ring) for row in rows]
    for p, multiplicity in f.discriminant().factor():
        while multiplicity > 1 and (larger := _multipliers(tables, p)) is not None:
            back = _scaled_inverse(larger, p)
            sums = (sum(c * table for c, table in zip(row, tables, strict=True)) for row in larger)
            tables = [_divided(larger * table * back, p * p) for table in sums]
            basis = larger * basis / p
    denominator = basis.denominator()
    return (basis * denominator).change_ring(ring).weak_popov_form(), denominator


def _divided(m: Any, p: Any) -> Any:
    return m.apply_map(lambda c: c // p)


def _scaled_inverse(lattice: Any, p: Any) -> Any:
    return (~lattice * p).change_ring(p.parent())


def _kernel_lattice(m: Any, p: Any) -> Any | None:
    """Return a basis of the rows that ``m`` kills modulo ``p``, or ``None`` if only 0 is."""
    ring = p.parent()
    if p.degree() == 1:
        residues, root = QQ, -p[0] / p[1]
    else:
        residues = NumberField(p.monic(), "root", check=False)
        root = residues.gen()
    kernel = m.apply_map(lambda c: (c % p)(root), residues).left_kernel().echelonized_basis_matrix()
    if not kernel.nrows():
        return None
    lattice = identity_matrix(ring, m.nrows()) * p
    for pivot, row in zip(kernel.pivots(), kernel, strict=True):
        lattice[pivot] = [ring(c if residues is QQ else c.list()) for c in row]
    return lattice


def _multipliers(tables: list[Any], p: Any) -> Any | None:
    """Return ``p`` times the multipliers of the radical of ``p``, if they are a larger ring."""
    traces = matrix([[table.trace()] for table in tables])
    radical = _kernel_lattice(matrix([(table * traces).list() for table in tables]), p)
    if radical is None:
        return None
    back = _scaled_inverse(radical, p)
    return _kernel_lattice(matrix([_divided(radical * m * back, p).list() for m in tables]), p)
