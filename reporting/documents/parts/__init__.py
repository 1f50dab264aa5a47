"""What the templates that pages and the PDF share need laid out."""
