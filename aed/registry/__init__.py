"""Substances, systems and properties, with their synonyms."""
