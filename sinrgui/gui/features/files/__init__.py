"""Between the document and the disk: opening, importing, saving and recovery."""
