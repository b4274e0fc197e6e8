"""Errors that name the extra to install when an encoder's libraries are missing."""

from importlib.util import find_spec

LIBRARIES = {
    "encoder": ("tokenizers", "safetensors", "huggingface_hub"),
    "transformer": ("torch", "transformers"),
}


def missing_libraries(extra: str) -> list[str]:
    return [name for name in LIBRARIES[extra] if not find_spec(name)]


def require_extra(extra: str, purpose: str) -> None:
    """Raise unless the extra is installed. `purpose` says what needs it."""
    if missing := missing_libraries(extra):
        raise ModuleNotFoundError(
            f"{purpose} needs {', '.join(missing)}. "
            f'In the spacy_depcomp folder, run: pip install ".[{extra}]"'
        )
