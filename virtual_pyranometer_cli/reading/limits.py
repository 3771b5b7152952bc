"""Far more than a real file needs, these limit the time and memory of a wrong one."""

LONGEST_LINE = 100_000
MOST_TITLE_LINES = 200
MOST_COLUMNS = 1000
MOST_EMPTY_ROWS = 10_000
"""Between two filled rows of a workbook, where they take no space."""
MOST_GROWTH = 1000
"""The size of a workbook's content, divided by that of its file."""
