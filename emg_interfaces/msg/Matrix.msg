# A table of numbers, row after row.
uint32 rows
uint32 columns
float64[] values
