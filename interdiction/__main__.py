"""`python -m interdiction` is the command."""

from interdiction.cli import main

if __name__ == "__main__":
    main()
