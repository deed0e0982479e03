"""`mirror`, with its masking and its working model."""
