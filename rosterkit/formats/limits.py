"""Sizes of file beyond which reading stops. rosterkit(5) lists them for users."""

MAX_BYTES = 256 * 2**20
"""Of one file, and of a workbook once it is unpacked."""

MAX_CELLS = 40_000_000
"""Rows times columns."""

MAX_JSON_DEPTH = 64

MAX_CALLS = 10_000_000
"""In one row."""
