"""The rule books, one module each."""
