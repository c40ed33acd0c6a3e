"""Data, and no model: reading files, the Economy, deflating, and publishers' formats."""
