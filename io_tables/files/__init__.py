"""The one reader and the one writer behind every command."""
