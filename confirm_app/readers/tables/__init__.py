"""Tables as people save them: any encoding, separator or title rows, as text or as a workbook."""
