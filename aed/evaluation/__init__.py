"""Critical evaluation: compare, audit, fit, and find the gaps."""
