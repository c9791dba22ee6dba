"""Graphs and results in Neo4j. docs/data-model.md describes what is stored."""
