"""Bytes to records and back, with no database."""
