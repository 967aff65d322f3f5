"""Published values, model-transcribed from a secondary copy or recalled. No derivation reads them."""
