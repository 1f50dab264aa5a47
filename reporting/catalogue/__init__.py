"""An organisation's own products and factors, and the safety data sheets that products are read from."""
