"""Runs the command line, which the wheel ships, as `python -m virtual_pyranometer`."""

from virtual_pyranometer_cli.main import main

raise SystemExit(main())
