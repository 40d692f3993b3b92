"""
The integral closure of ``QQ[s]`` in a function field, by the Round 2 algorithm.

An order is a subring that is a free ``QQ[s]``-module of full rank. By the theorem of Pohst and
Zassenhaus, it is maximal at a prime ``p`` exactly when it is the whole ring of multipliers of the
radical of ``p``. Otherwise that ring is a larger order, and we start again from it.

An order is held by its tables: the matrices of multiplication by each element of its basis. All
matrices act on rows.
"""

from __future__ import annotations

from sage.all import QQ, NumberField, identity_matrix, matrix
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Matrix


def reduced_integral_basis(f: Polynomial) -> tuple[Matrix, Polynomial]:
    """
    Return a matrix and a denominator whose quotient's rows are a basis of the closure.

    ``f`` is irreducible in ``QQ[s][T]``. Rows are coordinates on ``1, T, T^2, ...``, and
    the matrix is row reduced, so that the degrees of the rows are as small as possible.
    """
    basis, tables = _first_order(f)
    for p, multiplicity in f.discriminant().factor():
        if multiplicity == 1:  # the square of the index of an order divides its discriminant
            continue
        while True:
            lattice = _multipliers(tables, p)
            if lattice is None:
                break
            basis = lattice * basis / p
            tables = _enlarged_tables(tables, lattice, p)
    denominator = basis.denominator()
    numerators = (basis * denominator).change_ring(f.base_ring())
    return numerators.weak_popov_form(), denominator


def _first_order(f: Polynomial) -> tuple[Matrix, list[Matrix]]:
    """
    Return the basis and the tables of an order whose discriminant is that of ``f``.

    ``T`` need not be integral. But if ``f = a T^n + b T^(n-1) + ...``, then ``1``, ``a T``,
    ``a T^2 + b T``, ... are, and they span a ring.
    """
    ring = f.base_ring()
    field = ring.fraction_field()
    n = f.degree()
    rows = [[1] + [0] * (n - 1)]
    for i in range(1, n):
        top = f.list()[-i:]
        rows.append([0] + top + [0] * (n - 1 - i))
    basis = matrix(field, rows)
    inverse = basis.inverse()
    times_T = matrix.companion(f.change_ring(field).monic(), format="bottom")
    tables = []
    for row in rows:
        on_powers = field["T"](row)(times_T)
        tables.append((basis * on_powers * inverse).change_ring(ring))
    return basis, tables


def _multipliers(tables: list[Matrix], p: Polynomial) -> Matrix | None:
    """Return ``p`` times the multipliers of the radical of ``p``, if they are a larger ring."""
    # In characteristic 0, the radical is the kernel of the form Tr(x y) modulo p.
    traces = matrix([[table.trace()] for table in tables])
    trace_form = matrix([(table * traces).list() for table in tables])
    radical = _kernel_lattice(trace_form, p)
    if radical is None:
        return None
    # x/p is a multiplier when x sends the radical into p times itself, that is, when the matrix
    # of x on a basis of the radical is 0 modulo p.
    back = _scaled_inverse(radical, p)
    on_radical = [_divided(radical * table * back, p) for table in tables]
    return _kernel_lattice(matrix([m.list() for m in on_radical]), p)


def _enlarged_tables(tables: list[Matrix], lattice: Matrix, p: Polynomial) -> list[Matrix]:
    """Return the tables of the order whose basis is the rows of ``lattice / p``."""
    back = _scaled_inverse(lattice, p)
    enlarged = []
    for row in lattice:
        times_row = sum(c * table for c, table in zip(row, tables, strict=True))
        # The new element is row/p, and the inverse of the change of basis is back/p.
        enlarged.append(_divided(lattice * times_row * back, p * p))
    return enlarged


def _kernel_lattice(m: Matrix, p: Polynomial) -> Matrix | None:
    """Return a basis of the rows that ``m`` kills modulo ``p``, or ``None`` if only 0 is."""
    ring = p.parent()
    if p.degree() == 1:
        residues = QQ
        root = -p[0] / p[1]
    else:
        residues = NumberField(p.monic(), "root", check=False)
        root = residues.gen()
    reduced = m.apply_map(lambda c: (c % p)(root), residues)
    kernel = reduced.left_kernel().echelonized_basis_matrix()
    if not kernel.nrows():
        return None
    # Lift the echelon basis, and complete it by p times the unit vectors that are not pivots.
    lattice = identity_matrix(ring, m.nrows()) * p
    for pivot, row in zip(kernel.pivots(), kernel, strict=True):
        lattice[pivot] = [ring(c if residues is QQ else c.list()) for c in row]
    return lattice


def _scaled_inverse(lattice: Matrix, p: Polynomial) -> Matrix:
    """Return ``p / lattice``. It is polynomial, as the lattice holds ``p`` times every row."""
    return (~lattice * p).change_ring(p.parent())


def _divided(m: Matrix, p: Polynomial) -> Matrix:
    """Divide by a polynomial that divides every entry."""
    return m.apply_map(lambda c: c // p)
