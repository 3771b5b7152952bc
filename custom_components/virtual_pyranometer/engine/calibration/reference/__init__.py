"""Pure fits against a reference pyranometer."""
