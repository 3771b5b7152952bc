"""The entry point of `scripts/score`."""

import sys

from .command import main

sys.exit(main())
