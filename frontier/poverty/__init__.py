"""Poverty and inequality in a household survey, and what a reform does to them."""
