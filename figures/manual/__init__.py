"""The measured tables and pictures of the README and the manual, and how they are renewed."""
