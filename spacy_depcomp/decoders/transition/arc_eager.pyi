from .system import TransitionSystem

class ArcEager(TransitionSystem):
    def __init__(self, root_last: bool) -> None: ...
