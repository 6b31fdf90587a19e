"""What the lecturer and the students get: the table, the pages and the worksheet."""
