"""Pure numerics. Times are in hours and rates per hour; no record, file or template is known here."""
