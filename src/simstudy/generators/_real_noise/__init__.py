"""Known effects planted in the noise of real subjects."""
