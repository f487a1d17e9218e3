"""Green Button (NAESB ESPI) downloads."""
