"""Split the error into its parts, and test the approximation bounds of section 4.2."""
