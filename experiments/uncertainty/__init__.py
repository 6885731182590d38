"""Sensitivity analysis: the design, its outcomes and their indices."""
