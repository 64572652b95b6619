"""Heat networks along streets, after DHMIN (Dorfner's thesis, section 3.3)."""
