class TransitionSystem:
    moves: tuple[str, ...]
    n_moves: int
    projective: bool
    root_last: bool
    dynamic_oracle: bool
