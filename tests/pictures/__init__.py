"""The manual's pictures. In each module here, a function leads the clerk to the screen that is named for it."""
