"""What measurements say of a correlation, and the uncertainty that it earns by them."""
