"""What the paper prints, model-transcribed from a damaged scan. No derivation reads it."""
