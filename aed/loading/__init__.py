"""Whole files of records, the seeds among them, into the database."""
