"""Private: the library methods as studies call them, with the fits they share."""
