"""Install from a wheel and from a git URL, outside the checkout, and solve Gessel's model there."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
SCRIPT = (
    "import sage_quadrant as q; s = q.QuadrantModel('gessel').solve(); "
    "print('degree', s.specialize(x=0, y=0).degree(), s.verify(), q.__file__)"
)


def check(source: str, target: Path) -> None:
    subprocess.check_call([*PIP, "install", "--no-deps", "--target", target, source])
    flint = Path(__import__("flint").__file__).parents[1]  # Debian's sage ignores the environment
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (target, flint)))}
    for command, typed, expected in (
        ([sys.executable, "-c", SCRIPT], "", f"degree 8 True {target}"),
        (["sage", "-q"], SCRIPT + "\n", f"degree 8 True {target}"),
        ([target / "bin" / "sage-quadrant", "solve", "gessel"], "", "Degree 8; proved"),
    ):
        output = subprocess.check_output(
            command, input=typed, text=True, cwd=target.parent, env=environment
        )
        if expected not in output:
            sys.exit(f"{command[0]} did not solve Gessel's model from {source}:\n{output}")
    print(f"Installed from {source}: Python, sage and sage-quadrant solve Gessel's model.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(
            ROOT, folder / "source", ignore=shutil.ignore_patterns(".*", "build", "*.egg-info")
        )
        subprocess.check_call(
            [*PIP, "wheel", "--no-deps", "--wheel-dir", folder, folder / "source"]
        )
        check(str(next(folder.glob("*.whl"))), folder / "from_wheel")
        check(f"git+{ROOT.as_uri()}", folder / "from_git")
