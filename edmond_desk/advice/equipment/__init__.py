"""What solar panels, a battery or an electric car would do to a load, and so to its bills."""
