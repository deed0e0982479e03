"""Private: ``simstudy rehearse``, which runs the real-noise study on a user's own subjects."""
