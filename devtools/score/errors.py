"""The error that is shown as one line, without a traceback."""


class ScoreError(Exception):
    """Something is wrong with the input. The message names the cause."""
