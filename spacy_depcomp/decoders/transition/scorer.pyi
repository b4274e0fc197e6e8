class ActionScorer:
    n_words: int
    n_moves: int
    n_labels: int
    n_actions: int
    def __init__(self, n_words: int, n_moves: int, n_labels: int = 1) -> None: ...
