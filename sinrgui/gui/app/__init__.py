"""Start-up, and the list of features. Importing this package does not import Qt."""
