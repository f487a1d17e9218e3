"""The wording of letters, and the translation of the utility's own words."""
