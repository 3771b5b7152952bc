"""The one kind of error that reaches the user."""


class CommandError(Exception):
    """A problem that the user can fix. Its message is one line that names the cause."""
