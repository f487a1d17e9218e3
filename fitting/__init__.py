"""Scripts that derive the rate advisor's shipped figures from public data. docs/load-model.md describes them."""
