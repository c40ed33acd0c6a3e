"""The ten Raa-Mohnen linear program, its shadow prices and the decompositions of TFP growth."""
