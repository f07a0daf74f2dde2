"""`python -m manyfront` is the `manyfront` command."""

from manyfront.cli import main

if __name__ == "__main__":
    main()
