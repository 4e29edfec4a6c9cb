"""The pages that change the database. They exist only with `aed serve --edit`."""
