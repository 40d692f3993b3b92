"""A process that answers one message in JSON, a row of a survey, with another."""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any

from ..errors import QuadrantError
from ..support.children import OUT_OF_MEMORY, parent_connection
from ..support.loading import load_sage
from ..support.processes import follow_parent


def examine(steps: Any, start: Any, solve: bool) -> dict[str, Any]:
    """Return the fields of the result for one model."""
    from ..model import QuadrantModel, walks_of
    from ..output.formulas import collected
    from ..series.algebraic import root_of
    from ..walks.notation import written

    model = QuadrantModel(steps, start)
    walks = walks_of(model)
    result = model.classify()
    points = written(walks.start)
    fields = {
        "model": str(walks).partition(" from (")[0],
        "start": points[1:-4] if len(walks.start) == 1 and walks.start[0][1] == "1" else points,
        **result.as_json(),
    }
    if solve and result.nature in ("rational", "algebraic"):
        try:
            solution = model.solve()
            series = solution.specialize(0, 0)
            fields |= {
                "degree": int(series.degree()),
                "minimal_polynomial": collected(root_of(series).polynomial, "T"),
            }
            if not (solution.verify() and series.verify()):
                raise QuadrantError("the derived solution failed its own verification")
        except QuadrantError as error:
            fields |= {"degree": None, "minimal_polynomial": None, "error": str(error)}
    return fields


def _answer(task: str) -> dict[str, Any]:
    try:
        return examine(*json.loads(task))
    except QuadrantError as error:
        return {"error": str(error)}
    except MemoryError:
        return {"error": OUT_OF_MEMORY}
    except Exception as error:
        return {"error": f"an internal error: {error!r}"}


def main() -> None:
    connection = parent_connection()
    load_sage()
    follow_parent()  # Sage has set its own handler
    examine("N E SW", "0,0", False)  # the time limit does not pay for loading
    with suppress(EOFError, ConnectionError):  # the parent has gone
        connection.send("ready")
        while True:
            connection.send(json.dumps(_answer(connection.recv())))


if __name__ == "__main__":
    main()
