"""Tables in text files, as programs, spreadsheets and people save them."""
