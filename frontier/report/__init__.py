"""Figures, PDF templates and result files."""
