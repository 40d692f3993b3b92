"""Time a survey on one worker and on two, and weigh its parent at ten times as many rows."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from sage_quadrant import Grid, QuadrantModel, models

# A fresh interpreter: the parent of a survey never loads Sage.
SCRIPT = """
import sys, time
from sage_quadrant import survey
start = time.perf_counter()
results = survey(sys.argv[1], workers=int(sys.argv[2]))
seconds = time.perf_counter() - start
assert not list(results.errors())
peak = next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(len(results), seconds, int(peak) / 1024)
"""


def main() -> None:
    supports = {frozenset(m.steps()) for model in models.all() for m in (model, model.mirror())}
    rows = [
        r.model for r in Grid([0, 1, 2]) if frozenset(QuadrantModel(r.model).steps()) in supports
    ]
    print("| models | workers | time | speed-up | parent's memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path, alone = Path(folder) / "models.jsonl", None
        for copies, workers in ((1, 1), (1, 2), (10, 2)):
            path.write_text("".join(json.dumps(row) + "\n" for row in rows) * copies)
            output = subprocess.check_output([sys.executable, "-c", SCRIPT, path, str(workers)])
            size, seconds, memory = map(float, output.split())
            alone = alone or seconds
            ratio = alone * copies / seconds
            print(
                f"| {size:,.0f} | {workers} | {seconds:.1f} s | {ratio:.2f}x | {memory:.1f} MB |",
                flush=True,
            )


if __name__ == "__main__":
    main()
