"""Every read and write, the table schemas and the error types."""
