"""Units and concentration scales: arithmetic with no storage."""
