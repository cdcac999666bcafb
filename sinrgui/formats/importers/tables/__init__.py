"""Tables: how text and workbooks become cells, and what the cells are taken to hold."""
