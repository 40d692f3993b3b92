"""What each subcommand prints."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import Any

from ..algebra.parsing import names_in
from ..algebra.supervision import Report, Supervisor
from ..catalytic.equation import CatalyticEquation
from ..errors import QuadrantError
from ..model import QuadrantModel

JSON_FORMAT = 1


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


def _solved(subject: Any, solution: Any, series: Any, at: Any, args: argparse.Namespace) -> str:
    degree, is_model = int(series.degree()), isinstance(subject, QuadrantModel)
    if not (series.verify() and (args.unproved or solution.verify())):
        raise QuadrantError("the derived solution failed its own verification")
    if args.json:
        fields = {
            "at": at,
            "status": series.status,
            "degree": degree,
            "minimal_polynomial": series._description(False),
            "series": str(series.series(10)),
            **({"proof": str(solution.proof())} if args.proof else {}),
        }
        if is_model:
            return _json(subject, **fields)
        return json.dumps({"format": JSON_FORMAT, "equation": str(subject), **fields})
    if args.latex:
        result = rf"\[ {series._latex_()} \]"
        return f"{solution.proof()._latex_()}\n\n{result}" if args.proof else result
    check = "counted walks" if is_model else "the series"
    result = f"{subject}\n{series}\nDegree {degree}; {series.status}, and checked against {check}."
    return f"{solution.proof()}\n\n{result}" if args.proof else result


def _solve(model: Any, args: argparse.Namespace) -> str:
    for option in ("point", "unknown", "terms", "algorithm", "unproved"):
        if getattr(args, option):
            raise QuadrantError(f"--{option} applies to an equation in F, t and u, not to a model")
    at = dict(zip("xy", _coordinates(args.at or "0,0", "--at"), strict=True))

    def task(report: Report) -> str:
        solution = model.solve()
        series = solution.specialize(**{name: v for name, v in at.items() if v != name})
        return _solved(model, solution, series, at, args)

    return Supervisor(args.time_limit, args.progress).run(task)


def _solve_equation(args: argparse.Namespace) -> str:
    if args.unknown or args.terms:
        unknowns = dict(text.replace(" ", "").partition("=")[::2] for text in args.unknown or ())
        equation = CatalyticEquation(args.model, unknowns, args.terms and args.terms.split(","))
        point = str(next(iter(equation._problem.meanings.values()), "u")[0])
    else:
        point = args.point or "0"
        equation = CatalyticEquation.from_fixed_point(args.model, point)
    at = args.at or point
    solution = equation.solve(args.algorithm, not args.unproved, args.time_limit, args.progress)
    series = solution.specialize(None if at == "u" else at)
    return _solved(equation, solution, series, {"u": at}, args)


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


def run(args: argparse.Namespace) -> str:
    """Return the output of the subcommand."""
    if args.command == "solve" and ({"F", "t"} <= names_in(args.model) or "=" in args.model):
        return _solve_equation(args)
    commands = {
        "solve": _solve,
        "count": _count,
        "classify": _classify,
        "evaluate": _evaluate,
        "ode": _ode,
        "plot": _plot,
    }
    return commands[args.command](QuadrantModel(args.model, _point(args.start, "--start")), args)
