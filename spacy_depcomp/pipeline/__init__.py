"""Everything that reads or writes a Doc."""
