"""What every model needs to be stated, solved and proved."""
