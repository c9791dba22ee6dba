"""The mathematics of exact factorization. It knows nothing of files, servers or terminals."""
