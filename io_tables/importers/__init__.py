"""One module per publisher, and the steps they share."""
