"""Time counting beside C and Python loops."""

import subprocess
import tempfile
import tracemalloc
from collections import defaultdict
from functools import partial
from math import log
from pathlib import Path

from sage_quadrant import QuadrantModel

from .measure import measure

STEPS, PRIME = "N NE E S NW", 2**31 - 1  # aperiodic, asymmetric and not D-finite


def last(steps: str, n: int, modulus: int | None = None) -> int:
    return int(
        QuadrantModel(steps).count(n, modulus=modulus, algorithm="dp" if steps == STEPS else None)[
            -1
        ]
    )


def in_c(program: Path, n: int, prune: int) -> int:
    steps = [c for step in QuadrantModel(STEPS).steps() for c in step]
    return int(subprocess.check_output([program, *map(str, (n, PRIME, prune, *steps))]))


def in_python(n: int) -> int:
    layer, steps = {(0, 0): 1}, list(QuadrantModel(STEPS).steps())
    for _ in range(n):
        following = defaultdict(int)
        for (a, b), c in layer.items():
            for i, j in steps:
                if a + i >= 0 and b + j >= 0:
                    following[a + i, b + j] += c
        layer = following
    return layer[0, 0]


def peak(n: int) -> float:
    tracemalloc.start()
    last(STEPS, n, PRIME)
    return tracemalloc.get_traced_memory()[1] / 1e6


def row(name: str, task, *baselines) -> None:
    seconds, _, value = measure(task, 600)
    cells = []
    for label, baseline in baselines:
        spent, _, expected = measure(baseline, 600)
        assert value == expected
        cells.append(f"{label} {spent:.2f} s ({spent / seconds:.1f}x)")
    print(f"| {name} | {seconds:.2f} s | {'; '.join(cells)} |", flush=True)


def main() -> None:
    print("| task | time | baselines |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "count"
        subprocess.check_call(["cc", "-O3", "-o", program, Path(__file__).with_name("count.c")])
        loops = [
            (name, partial(in_c, program, 2000, k)) for k, name in enumerate(("C", "pruned C"))
        ]
        row("2,000 terms modulo a prime", partial(last, STEPS, 2000, PRIME), *loops)
    row("500 exact terms", partial(last, STEPS, 500), ("Python", partial(in_python, 500)))
    row("Gessel, 100,000 terms modulo a prime", partial(last, "gessel", 100_000, PRIME))
    row("Gessel, 10,000 exact terms", partial(last, "gessel", 10_000))
    times = [measure(partial(last, STEPS, n, PRIME), 600)[0] for n in (400, 4000)]
    sizes = [measure(partial(peak, n), 600)[2] for n in (400, 4000)]
    for what, (small, large), unit in (("Time", times, "s"), ("Memory", sizes, "MB")):
        power = log(large / small, 10)
        print(
            f"\n{what} from n = 400 to 4,000: {small:.2f} to {large:.1f} {unit}, as n^{power:.1f}."
        )


if __name__ == "__main__":
    main()
