"""Pictures of a result: one HTML page, or a matplotlib figure."""
