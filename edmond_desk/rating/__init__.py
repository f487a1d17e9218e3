"""Tariff, usage, history and factors in; lines out, each with its working."""
