"""The recursive dynamic CGE: calibration, blocks, solver and scenarios."""
