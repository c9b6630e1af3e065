"""The habits of particular sources, one file each."""
