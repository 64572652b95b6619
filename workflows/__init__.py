"""The command line, the config and the stage runner."""
