"""`heatplan batch`: plan every municipality of an extract."""
