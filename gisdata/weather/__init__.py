"""Weather years, and the standard load profiles that follow them."""
