"""`python -m lbandit` is the command."""

from lbandit_cli.cli.main import main

if __name__ == "__main__":
    main()
