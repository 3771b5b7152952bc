"""The error that the command shows to the user."""


class CommandError(Exception):
    """A problem that the user can fix. Its message is one line that names the cause."""
