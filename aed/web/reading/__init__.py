"""The pages and the API that everyone may read."""
