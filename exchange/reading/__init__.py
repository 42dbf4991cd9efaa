"""Tables as people save them: text or workbook, to cells, to a layout, to columns."""
