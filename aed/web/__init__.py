"""The site that `aed serve` runs. It reads requests, calls `Database` and presents the answer."""
