"""Solar panels, a battery or an electric car, for one customer."""
