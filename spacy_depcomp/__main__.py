"""`python -m spacy_depcomp` is the `depcomp` command."""

from .cli import main

if __name__ == "__main__":
    main()
