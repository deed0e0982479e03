"""Private: from the bytes of a file to a table or an image."""
