"""``python -m sage_quadrant``."""

from .cli import main

raise SystemExit(main())
