"""Read each model's own tables, and the files of the programs that it reimplements."""
