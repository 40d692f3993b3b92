"""The command ``sage-quadrant``."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from typing import Any

from . import __version__
from .errors import QuadrantError

JSON_FORMAT = 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sage-quadrant", description="Count and solve walks in the quarter plane."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    solve = commands.add_parser(
        "solve", help="derive the minimal polynomial of Q(0,0), or of Q(x,y)"
    )
    count = commands.add_parser("count", help="count walks by length")
    classify = commands.add_parser("classify", help="give the nature of Q(x,y;t), with evidence")
    for command in (solve, count, classify):
        command.add_argument(
            "model",
            help='a name (gessel), steps ("E NE W SW") or a step polynomial ("x + 2/x + ...")',
        )
        command.add_argument("--start", default="0,0", metavar="A,B", help="default: 0,0")
        output = command.add_mutually_exclusive_group()
        output.add_argument("--json", action="store_true", help="print JSON")
        if command is not classify:
            output.add_argument("--latex", action="store_true", help="print LaTeX")
    solve.add_argument(
        "--at", default="0,0", metavar="X,Y", help="where to take Q, as 1,1 or 0,y (default: 0,0)"
    )
    solve.add_argument("--proof", action="store_true", help="print the derivation too")
    count.add_argument("n", type=int, nargs="?", default=10, help="greatest length (default: 10)")
    count.add_argument("--end", default="0,0", help="I,J or any, x-axis, y-axis (default: 0,0)")
    count.add_argument("--modulus", type=int, help="reduce the counts modulo this integer")
    solve.set_defaults(run=_solve)
    classify.set_defaults(run=_classify)
    count.set_defaults(run=_count)
    return parser


def _coordinates(text: str, option: str) -> list[str]:
    parts = [part.strip() for part in text.strip("() ").split(",")]
    if len(parts) != 2:
        raise QuadrantError(f"{option} takes two values with a comma between them, not {text!r}")
    return parts


def _point(text: str, option: str) -> tuple[int, ...]:
    parts = _coordinates(text, option)
    try:
        return tuple(map(int, parts))
    except ValueError:
        raise QuadrantError(f"{option} takes two integers, not {text!r}") from None


def _json(model: Any, **fields: Any) -> str:
    steps, start = ([[*p, str(w)] for p, w in d.items()] for d in (model.steps(), model.start()))
    return json.dumps({"format": JSON_FORMAT, "steps": steps, "start": start, **fields})


def _solve(model: Any, args: argparse.Namespace) -> str:
    at = dict(zip("xy", _coordinates(args.at, "--at"), strict=True))
    solution = model.solve()
    series = solution.specialize(**{name: value for name, value in at.items() if value != name})
    degree = int(series.degree())
    if not (solution.verify() and series.verify()):
        raise QuadrantError("the derived solution failed its own verification")
    if args.json:
        return _json(
            model,
            at=at,
            status=series.status,
            degree=degree,
            minimal_polynomial=series._description(False),
            series=str(series.series(10)),
            **({"proof": str(solution.proof())} if args.proof else {}),
        )
    if args.latex:
        result = rf"\[ {series._latex_()} \]"
        return f"{solution.proof()._latex_()}\n\n{result}" if args.proof else result
    result = (
        f"{model}\n{series}\nDegree {degree}; {series.status}, and checked against counted walks."
    )
    return f"{solution.proof()}\n\n{result}" if args.proof else result


def _count(model: Any, args: argparse.Namespace) -> str:
    end = _point(args.end, "--end") if "," in args.end else args.end
    counts = model.count(args.n, end, args.modulus)
    if args.json:
        return _json(model, end=end, modulus=args.modulus, counts=[str(c) for c in counts])
    return ", ".join(c._latex_() if args.latex else str(c) for c in counts)


def _classify(model: Any, args: argparse.Namespace) -> str:
    result = model.classify()
    if not args.json:
        return f"{model}\n{result}"
    order = None if result.group_order is None else str(result.group_order).strip("+").lower()
    return _json(model, **vars(result) | {"group_order": order})


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = _parser().parse_args(argv)
    try:
        from . import QuadrantModel

        print(args.run(QuadrantModel(args.model, _point(args.start, "--start")), args))
    except (QuadrantError, ImportError) as error:
        print(f"sage-quadrant: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
