"""Results as files: Parquet, which is read back and verified, and GraphML for other tools."""
