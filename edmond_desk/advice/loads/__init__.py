"""What a month of use likely looked like hour by hour. Floats estimate quantities here, and never touch money."""
