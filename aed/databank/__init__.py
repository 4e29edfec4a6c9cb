"""Datasets and points: convert, store, select."""
