"""What to build in which year, at the least social cost."""
