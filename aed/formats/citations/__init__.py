"""The formats in which libraries and reference managers exchange citations."""
