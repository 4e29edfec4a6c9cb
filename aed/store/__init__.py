"""Tables, views, engines and history."""
