"""The command ``sage-quadrant``."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from .. import _load_sage
from ..errors import QuadrantError
from .arguments import build_parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = build_parser().parse_args(argv)
    try:
        if args.command == "survey":
            from . import surveying

            return surveying.run(args)
        _load_sage()
        from .commands import run

        print(run(args))
    except (QuadrantError, ImportError, OSError) as error:
        print(f"sage-quadrant: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
