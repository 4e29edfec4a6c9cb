"""Equations, their ranges, and the choice among them."""
