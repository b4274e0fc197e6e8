"""Errors that name the extra to install when an encoder's libraries are missing."""

from importlib.util import find_spec

LIBRARIES = {
    "encoder": ("tokenizers", "safetensors", "huggingface_hub"),
    "transformer": ("torch", "transformers"),
}


def require_extra(extra: str, purpose: str) -> None:
    """Raise unless the extra is installed. `purpose` says what needs it."""
    if missing := [name for name in LIBRARIES[extra] if not find_spec(name)]:
        raise ModuleNotFoundError(
            f"{purpose} needs {' and '.join(missing)}. "
            f'In the spacy_depcomp folder, run: pip install ".[{extra}]"'
        )
