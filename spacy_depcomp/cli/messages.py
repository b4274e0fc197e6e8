"""What commands tell the user on standard error."""

import sys
from time import monotonic

QUIET_SECONDS = 2


def report(message: str) -> None:
    print(f"depcomp: {message}", file=sys.stderr)


class RecordFaults:
    """Reports each bad record as it is met, and counts them."""

    def __init__(self) -> None:
        self.count = 0

    def __call__(self, fault: Exception) -> None:
        self.count += 1
        report(str(fault))

    def summarise(self) -> None:
        if self.count:
            report(f"left out {self.count:,} bad record{'s' * (self.count > 1)}")


class FirstWarning:
    """Reports a warning once, however many files give cause for it."""

    def __init__(self) -> None:
        self._is_given = False

    def __call__(self, message: str) -> None:
        if not self._is_given:
            report(f"warning: {message}")
        self._is_given = True


class Progress:
    """Shows how far slow work has come: on one line of a terminal, or now and then in a
    log."""

    def __init__(self) -> None:
        self._due = monotonic() + QUIET_SECONDS
        self._width = 0

    def show(self, status: str) -> None:
        if monotonic() < self._due:
            return
        if sys.stderr.isatty():
            self.clear()
            print(status, end="\r", file=sys.stderr, flush=True)
            self._width, self._due = len(status), monotonic() + 0.2
        else:
            report(status)
            self._due = monotonic() + 10

    def clear(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)
            self._width = 0
