"""`python -m workflows` is the `heatplan` command."""

from workflows.cli import main

main()
