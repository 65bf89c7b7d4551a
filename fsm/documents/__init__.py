"""Results into HTML, PDF and Excel. Nothing here does safety arithmetic."""
