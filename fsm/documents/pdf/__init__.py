"""HTML parts into PDF documents."""
