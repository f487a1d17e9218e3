"""Files in a layout that a supervisor has described. They become the office import's own rows."""
