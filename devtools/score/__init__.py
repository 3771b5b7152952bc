"""Scores the estimator against pyranometers. docs/records.md describes its use."""
