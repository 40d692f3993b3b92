"""Time each identity of the paper's appendix, from the steps to its decision by ``==``."""

from collections.abc import Callable
from functools import cached_property, partial

from sage_quadrant import AlgebraicSeries, AlgebraicSeriesField, QuadrantModel

from .measure import measure

TARGET = 2  # seconds
LIMIT = 5

t, x, y, lam = (AlgebraicSeriesField()(name) for name in ("t", "x", "y", "lam"))

EQUATIONS_OF_Z = {
    "kreweras": "T = t*(2 + T^3)",
    "reverse_kreweras": "T = t*(2 + T^3)",
    "double_kreweras": "T*(1 - T)^2 = t*(T^4 - 2*T^3 + 6*T^2 - 2*T + 1)",
    "weighted_1": "T*(1 + 4*T) = t*(1 + 6*T + 12*T^2 + 4*(2 + lam)*T^3)",
    "weighted_2": "T = t*(2 + 2*T + 4*T^2 + T^3)",
    "weighted_3": "T = t*(2 + 2*T + 4*T^2 + T^3)",
}


class Series:
    """The series of a model, each derived when an identity first asks for it."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.solution = QuadrantModel(name).solve()

    def A(self, i: int) -> AlgebraicSeries:
        return self.solution.unknowns()[f"A{i}"]

    @cached_property
    def Q(self) -> AlgebraicSeries:
        return self.solution.specialize(x=0)

    @cached_property
    def Z(self) -> AlgebraicSeries:
        if self.name == "gessel":
            return gessel_T().sqrt()
        return AlgebraicSeries.root(EQUATIONS_OF_Z[self.name], [0])


def gessel_T() -> AlgebraicSeries:
    return AlgebraicSeries.root("(T - 1)*(3 + T)^3 = 256*t^2*T^3", [1])


def rational_in_Z(s: Series) -> bool:
    return all(A.in_terms_of(s.Z) is not None for A in s.solution.unknowns().values())


def kreweras_equation(s: Series) -> bool:
    return t**2 * y**2 * s.Q**2 + (2 * t - y) * s.Q - 2 * t * s.A(1) + y == 0


def reverse_equation(s: Series) -> bool:
    b = -(t**2) * y * s.A(1) + t * y**3 - y**2 + t
    return t**2 * y * s.Q**2 + b * s.Q - t * y * s.A(2) - t * s.A(1) + y**2 == 0


def double_relation(s: Series) -> bool:
    J = t / y - t * y - (1 + 2 * t) / (1 + y)
    L = t * (1 + y) * s.Q + 1 / y
    S0 = t * s.A(1)
    dS0 = t * (s.A(1) + s.A(2))
    return (L + 1) * J == t * L**2 - (1 + t + t * S0) * L - t * (1 + S0 + dS0)


def gessel_relation(s: Series) -> bool:
    J = y / (t * (1 + y) ** 2) + t * (1 + y) ** 2 / y
    L = t * (1 + y) * s.Q + 1 / (t * (1 + y))
    S0 = t * s.A(1)
    dS = t * s.A(2)
    d2S = 2 * t * s.A(3)
    C1 = -S0 + 2 * dS - 1 / t
    C0 = -2 * S0 * dS - 3 * dS / t + d2S / t
    return (L - S0 - 1 / t) * J == -t * L**3 + (2 + t * S0) * L**2 + C1 * L + C0


def gessel_A1(s: Series) -> bool:
    Z = s.Z
    return s.A(1) == 32 * Z**3 * (3 + 3 * Z - 3 * Z**2 + Z**3) / ((1 + Z) * (Z**2 + 3) ** 3)


def gessel_A2(s: Series) -> bool:
    T = gessel_T()
    return s.A(2) == 2 * (T**3 + T**2 + 27 * T + 3) / (T + 3) ** 3


def gessel_A3(s: Series) -> bool:
    Z = s.Z
    octic = Z**8 - Z**7 - 8 * Z**5 + 19 * Z**4 + 7 * Z**3 + 10 * Z**2 + 2 * Z + 2
    return s.A(3) == (Z - 1) * octic / (Z**3 * (Z**2 + 3) ** 3)


def first_equation(s: Series) -> bool:
    c = -2 * (lam * t + 1) * s.A(1) + y + 1
    return (y + 1) ** 2 * t**2 * s.Q**2 + (2 * lam * t - y + 1) * s.Q + c == 0


def first_A1(s: Series) -> bool:
    return s.A(1).in_terms_of(s.Z) is not None


def first_excursions(s: Series) -> bool:
    return s.solution.specialize(x=0, y=0).in_terms_of((1 + 4 * s.Z).sqrt()) is not None


def catalan_root(c: AlgebraicSeries) -> AlgebraicSeries:
    """Return the series ``V = c (1 + V)^2`` with constant term 0."""
    T = AlgebraicSeriesField()["T"].gen()
    return AlgebraicSeries.root(T - c * (1 + T) ** 2, [0])


def first_V(s: Series) -> bool:
    Z = s.Z
    V = catalan_root(Z * (Z * y - 1))
    cubic = 1 + 5 * Z + Z * V + 2 * Z**2 * (1 + V) * (1 - (2 + lam) * Z)
    return s.Q == Z * (1 + V) * cubic / (t * (1 + 4 * Z) * (1 + Z + Z * V) ** 2)


def first_U(s: Series) -> bool:
    Z = s.Z
    W = (1 + 4 * Z).sqrt()
    U = catalan_root(Z * ((2 + lam) * x * Z + x - 1))
    mu = 2 + lam
    quartic = (1 + U) * (mu * (W**4 - 2 * W**3) + 2 * lam * W + 2 - lam) - 8 * W
    top = -((1 + U) ** 2) * (mu * W**2 + 2 - lam) * quartic * Z * W / t
    bottom = mu * W**4 * (1 + U) ** 2 + 2 * mu * W**2 * (1 - U**2) + mu * U * (U - 2) + 10 - 3 * lam
    return s.solution.specialize(y=0) == top / ((W * U + W - U + 1) * bottom * W**2)


def second_equation(s: Series) -> bool:
    b = 2 * t * y**3 - 2 * t * y**2 - y**2 - 2 * t + y
    return y**2 * t**2 * (y + 1) ** 2 * s.Q**2 + b * s.Q + 2 * t * s.A(1) + y**2 - y == 0


def second_excursions(s: Series) -> bool:
    return s.A(1) == s.Z * (4 - 4 * s.Z + s.Z**3) / (8 * t)


def second_root(s: Series) -> bool:
    Z = s.Z
    W = (1 - y * Z * (2 + Z)).sqrt()
    quartic = Z**4 + 2 * Z**3 - 2 * Z * (Z + 1) * (W + 1) + 2 * (W + 1) ** 2
    return s.Q == Z * (Z + 2) * quartic / (2 * t * (W + 1) ** 2 * (Z + W + 1) ** 2)


def third_coefficients(s: Series) -> tuple[AlgebraicSeries, AlgebraicSeries]:
    """Return the coefficients of ``Q^2`` and ``Q`` in the catalytic equation."""
    b = t**2 * (y**5 + 2 * y**4 - y**3 - y**2 - 11 * y - 3) + y**2
    b -= t * (y**4 + 3 * y**3 - y**2 + 4 * y + 1) + y * t**3 * (y + 1) ** 2 * s.A(1)
    return y * t**3 * (y + 1) ** 4, b


def third_equation(s: Series) -> bool:
    a, b = third_coefficients(s)
    c = -t * (t * y**3 - t * y**2 - 11 * t * y - y**2 - 3 * t - 4 * y - 1) * s.A(1)
    c += t * y * (1 + 3 * t) * s.A(2) + y**2 * (t * y**2 + 2 * t * y - 2 * t - 1)
    return a * s.Q**2 + b * s.Q + c == 0


def third_A2(s: Series) -> bool:
    Z = s.Z
    quintic = Z**5 + 28 * Z**4 + 4 * Z**3 - 56 * Z**2 + 32
    return s.A(2) == Z**2 * (Z + 2) * quintic / (256 * t * (1 + Z) ** 2)


def third_root(s: Series) -> bool:
    Z = s.Z
    radicand = 4 - 4 * (y - 2) * Z + (4 - 8 * y + y**2) * Z**2 - 6 * y * Z**3 - y * Z**4
    a, b = third_coefficients(s)
    cofactor = (Z**2 * y + 4 * Z * y - 2 * y**2 + Z) * t**2 / (2 * Z**2)
    cofactor *= Z**2 * y + Z * y**2 - Z**2 + 2 * Z * y - 3 * Z - 2
    return s.Q == (-b + cofactor * radicand.sqrt()) / (2 * a)


def fourth_relation(s: Series) -> bool:
    u = 1 + 3 * t
    J = t**2 / y**2 - (1 + 2 * t) * t / y - u * t * y - u * (1 + 4 * t) / (y + 1)
    J += (u / (y + 1)) ** 2
    L = t * (1 + y) ** 2 * s.Q + y + 1 / y
    S0 = t * s.A(1)
    dS0 = t * (2 * s.A(1) + s.A(2))
    d2S0 = t * (2 * s.A(1) + 4 * s.A(2) + s.A(3))
    C2 = -t - 2 * t**2 * S0
    C1 = -3 * t * u + t * (1 - 2 * t) * S0 + t**2 * S0**2 - 2 * t**2 * dS0
    C0 = -1 - 7 * t - 17 * t**2 + 2 * t * (1 + 2 * t) * S0 + 2 * t**2 * S0**2
    C0 += t * (1 - 2 * t) * dS0 - t**2 * d2S0
    return (L + 2) * J == t**2 * L**3 + C2 * L**2 + C1 * L + C0


def fourth_A1(s: Series) -> bool:
    T = AlgebraicSeriesField()["T"].gen()
    c = 10000 * t**4 + 9000 * t**3 + 2600 * t**2 + 240 * t + 1
    d = (10 * t**2 + 6 * t + 1) * (102500 * t**4 + 73500 * t**3 + 14650 * t**2 + 510 * t - 1)
    Z = AlgebraicSeries.root(27 * T**4 - 18 * c * T**2 + 8 * d * T - c**2, [1, 12, 40])
    return s.A(1) == (-1 - 6 * t + Z.sqrt()) / (2 * t**2)


def fourth_field(s: Series) -> bool:
    return all(s.A(i).in_terms_of(s.A(1)) is not None for i in (2, 3))


IDENTITIES = [
    ("kreweras", "The catalytic equation", kreweras_equation),
    ("kreweras", "A1 in Z", rational_in_Z),
    ("reverse_kreweras", "The catalytic equation", reverse_equation),
    ("reverse_kreweras", "A1 and A2 in Z", rational_in_Z),
    ("double_kreweras", "The relation between J and L", double_relation),
    ("double_kreweras", "A1 and A2 in Z", rational_in_Z),
    ("gessel", "The relation between J and L", gessel_relation),
    ("gessel", "A1", gessel_A1),
    ("gessel", "A2", gessel_A2),
    ("gessel", "A3", gessel_A3),
    ("weighted_1", "The catalytic equation", first_equation),
    ("weighted_1", "A1 in Z", first_A1),
    ("weighted_1", "Q(0,0) in sqrt(1 + 4Z)", first_excursions),
    ("weighted_1", "Q(0,y) in Z and V", first_V),
    ("weighted_1", "Q(x,0) in sqrt(1 + 4Z) and U", first_U),
    ("weighted_2", "The catalytic equation", second_equation),
    ("weighted_2", "Q(0,0)", second_excursions),
    ("weighted_2", "Q(0,y) in Z and a square root", second_root),
    ("weighted_3", "The catalytic equation", third_equation),
    ("weighted_3", "A1", second_excursions),
    ("weighted_3", "A2", third_A2),
    ("weighted_3", "Q(0,y) in Z and a square root", third_root),
    ("weighted_4", "The relation between J and L", fourth_relation),
    ("weighted_4", "A1", fourth_A1),
    ("weighted_4", "A2 and A3 in A1", fourth_field),
]


def decide(name: str, identity: Callable[[Series], bool]) -> bool:
    return identity(Series(name))


def main() -> None:
    print(f"| model | identity | time | within {TARGET} s |")
    print("|---" * 4 + "|")
    for name, title, identity in IDENTITIES:
        result = measure(partial(decide, name, identity), LIMIT)
        if result is None:
            print(f"| {name} | {title} | > {LIMIT} s | no |", flush=True)
            continue
        seconds, _, holds = result
        assert holds, f"{name}: {title} is false"
        verdict = "yes" if seconds <= TARGET else "no"
        print(f"| {name} | {title} | {seconds:.2f} s | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
