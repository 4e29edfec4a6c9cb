"""Keeping a database safe: dump, restore and check."""
