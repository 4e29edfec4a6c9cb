"""Indexes, exports and pages."""
