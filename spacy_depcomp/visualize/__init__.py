"""Trees as pictures: for the terminal, as SVG and as HTML."""
