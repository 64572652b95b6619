"""`python -m heatplan` is the `heatplan` command."""

from workflows.cli import main

if __name__ == "__main__":  # a worker process imports this module too
    main()
