"""The command ``sage-quadrant``."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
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
    evaluate = commands.add_parser("evaluate", help="give Q(x,y;t) with a rigorous error bound")
    ode = commands.add_parser("ode", help="derive a differential equation for Q(0,y) or Q(x,0)")
    plot = commands.add_parser("plot", help="draw the steps, the curve L, w or a random walk")
    for command in (solve, count, classify, evaluate, ode, plot):
        command.add_argument(
            "model",
            help='a name (gessel), steps ("E NE W SW") or a step polynomial ("x + 2/x + ...")',
        )
        command.add_argument("--start", default="0,0", metavar="A,B", help="default: 0,0")
        output = command.add_mutually_exclusive_group()
        output.add_argument("--json", action="store_true", help="print JSON")
        if command in (solve, count, ode):
            output.add_argument("--latex", action="store_true", help="print LaTeX")
    solve.add_argument(
        "--at", default="0,0", metavar="X,Y", help="where to take Q, as 1,1 or 0,y (default: 0,0)"
    )
    solve.add_argument("--proof", action="store_true", help="print the derivation too")
    count.add_argument("n", type=int, nargs="?", default=10, help="greatest length (default: 10)")
    count.add_argument("--end", default="0,0", help="I,J or any, x-axis, y-axis (default: 0,0)")
    count.add_argument("--modulus", type=int, help="reduce the counts modulo this integer")
    evaluate.add_argument("--at", default="0,0", metavar="X,Y", help="as 1/2,0.3+2i (default: 0,0)")
    evaluate.add_argument("-t", required=True, help="between 0 and 1/P(1,1)")
    evaluate.add_argument("--digits", type=int, default=15, help="default: 15")
    ode.add_argument("--variable", choices=["x", "y"], default="y", help="default: y")
    plot.add_argument("output", help="a new file, ending in .png, .svg or .pdf")
    plot.add_argument("--kind", choices=["steps", "curves", "w", "walk"], default="steps")
    plot.add_argument("-t", action="append", help="for curves (repeat it) and for w")
    plot.add_argument("--length", type=int, default=200, help="of the walk (default: 200)")
    plot.add_argument("--seed", type=int, help="of the walk")
    evaluate.set_defaults(run=_evaluate)
    ode.set_defaults(run=_ode)
    plot.set_defaults(run=_plot)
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


def _evaluate(model: Any, args: argparse.Namespace) -> str:
    x, y = _coordinates(args.at, "--at")
    if args.digits < 1:
        raise QuadrantError(f"--digits must be positive, not {args.digits}")
    value = model.evaluate(x, y, args.t, args.digits * 10 // 3 + 8)
    if args.json:
        parts = {"real": str(value.real()), "imag": str(value.imag())}
        return _json(model, at={"x": x, "y": y, "t": args.t}, **parts)
    return str(value)


def _ode(model: Any, args: argparse.Namespace) -> str:
    equation = model.differential_equation(args.variable)
    if args.json:
        sizes = {"order": int(equation.order()), "degree": int(equation.degree())}
        polynomial = str(equation.polynomial())
        return _json(
            model, variable=args.variable, status=equation.status, polynomial=polynomial, **sizes
        )
    return equation._latex_() if args.latex else str(equation)


def _plot(model: Any, args: argparse.Namespace) -> str:
    path = Path(args.output)
    if path.suffix not in (".png", ".svg", ".pdf"):
        raise QuadrantError(f"{path} must end in .png, .svg or .pdf")
    if path.exists():
        raise QuadrantError(f"{path} exists: remove it or choose another name")
    if args.kind == "w" and len(args.t or ()) != 1:
        raise QuadrantError("--kind w needs one value of -t")
    pictures = {
        "steps": model.plot,
        "curves": lambda: model.plot_curves(args.t),
        "w": lambda: model.plot_weak_invariant(args.t[0]),
        "walk": lambda: model.plot_walk(args.length, args.seed),
    }
    pictures[args.kind]().save(str(path))
    return _json(model, file=str(path)) if args.json else str(path)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = _parser().parse_args(argv)
    try:
        from . import QuadrantModel

        print(args.run(QuadrantModel(args.model, _point(args.start, "--start")), args))
    except (QuadrantError, ImportError, OSError) as error:
        print(f"sage-quadrant: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
