"""Runs the command line with `python -m`."""

from .main import main

raise SystemExit(main())
