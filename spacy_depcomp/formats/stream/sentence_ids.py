"""Ids that no two sentences of one output share."""


class SentenceIds:
    """A sentence keeps its id, or is numbered by its place. A repeat gains -2, -3..."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}
        # A byte for each sentence, since a set of numbers would grow with a corpus.
        self._is_numbered = bytearray(1)

    def next(self, given: str | None) -> str:
        wanted = name = given or str(len(self._is_numbered))
        uses = self._uses.get(wanted, 1)
        while self._is_taken(name):
            uses += 1
            name = f"{wanted}-{uses}"
        is_number = not given and name == wanted
        self._is_numbered.append(is_number)
        if not is_number:
            self._uses |= {name: 1, wanted: uses}
        return name

    def take(self, count: int) -> list[str]:
        """For so many sentences that have no ids."""
        if self._uses:
            return [self.next(None) for _ in range(count)]
        first = len(self._is_numbered)
        self._is_numbered += b"\1" * count
        return list(map(str, range(first, first + count)))

    def _is_taken(self, name: str) -> bool:
        is_number = name.isascii() and name.isdigit() and name[0] != "0"
        place = int(name) if is_number and len(name) < 20 else 0
        return name in self._uses or any(self._is_numbered[place : place + 1])
