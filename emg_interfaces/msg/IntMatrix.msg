# A table of whole numbers, row after row.
uint32 rows
uint32 columns
int64[] values
