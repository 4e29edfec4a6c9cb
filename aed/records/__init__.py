"""The validated records that every way into the database produces."""
