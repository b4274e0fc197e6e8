"""What commands tell the user on standard error."""

import sys


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error).strip()


def report(message: str) -> None:
    print(f"depcomp: {message}", file=sys.stderr)
