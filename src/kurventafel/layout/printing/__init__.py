"""A sheet on other pages: as tiles, or with bleed and crop marks."""
