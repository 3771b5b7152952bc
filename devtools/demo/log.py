"""Finds in Home Assistant's log why the demo did not start."""

import re

_RECORD_START = re.compile(r"^(?=\d{4}-\d\d-\d\d \S+ [A-Z]+ )", re.MULTILINE)
# The demo has no camera, and so does not miss their libraries.
_ERROR = re.compile(r"\S+ \S+ (ERROR|CRITICAL) (?!.*(ffmpeg|turbojpeg))")
# Home Assistant carries on without what it cannot set up, so only its log tells.
_FATAL = re.compile(
    r".*\[homeassistant\b(?s:.*)(virtual_pyranometer|simulated_rig|Invalid config)"
)
_FOREIGN_FRAME = re.compile(
    r'^  File "(?!.*(custom_components|devtools)).*\n(    .*\n)*', re.MULTILINE
)


def cause_of_failure(log: str) -> str | None:
    """Return the errors up to the first that spoils the demo, or None if none does.

    Their tracebacks keep only the frames of this project.
    """
    errors: list[str] = []
    for record in _RECORD_START.split(log):
        is_error = _ERROR.match(record)
        if (is_error and _FATAL.match(record)) or "recovery mode" in record:
            return _FOREIGN_FRAME.sub("", "".join([*errors, record])).rstrip()
        if is_error:
            errors.append(record)
    return None
