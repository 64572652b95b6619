"""The columns of every table that crosses a package border or is stored."""
