"""The command ``sage-quadrant``."""

from __future__ import annotations

import io
import sys
from collections.abc import Sequence

from ..errors import QuadrantError
from ..support.children import OUT_OF_MEMORY
from ..support.loading import load_sage
from .arguments import build_parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = build_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if args.command == "survey":
            from . import surveying

            return surveying.run(args)
        load_sage()
        from .commands import run

        print(run(args))
    except (QuadrantError, ImportError, OSError) as error:
        print(f"sage-quadrant: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print(f"sage-quadrant: {OUT_OF_MEMORY}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
